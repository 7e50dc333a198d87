package org.berrywatch.codes.abinit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Units;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.symmetry.SymmetryOperation;
import org.berrywatch.dft.Bands;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.Outline;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Sampling;
import org.berrywatch.dft.Spin;
import org.berrywatch.dft.Unfolding;
import org.berrywatch.dft.Wavefunctions;

/**
 * What a wavefunction file says of its run, in either format.
 *
 * @param cell in Å; after a relaxation of the cell, still the one that it started from
 * @param types of the atoms, from 0
 * @param cutoff in eV, with the margin that a relaxing cell has
 * @param energy in hartree
 */
record WfkHeader(
    String version,
    Lattice cell,
    List<Vector3> positions,
    List<Integer> types,
    List<Species> species,
    List<SymmetryOperation> operations,
    Points points,
    Channels channels,
    Method method,
    double cutoff,
    double energy) {
  /** Version 8 brought this form of header. */
  private static final int OLDEST_FORM = 80;

  /** What a file holds, by ABINIT's fform. */
  static final int WAVEFUNCTIONS = 2;

  static final int DENSITY = 52;

  /** In Å. ABINIT makes the positions exactly symmetric. */
  private static final double SYMMETRIC = 2e-3;

  static final int MAX_OPERATIONS = 10_000;

  record Species(int number, double valence, String md5) {}

  /**
   * The stored k-points.
   *
   * @param storage each point's istwfk: 1 for the whole sphere, and more for half of it
   * @param lattice kptrlatt, K: the mesh is all k for which K·k less a shift is whole
   */
  record Points(
      List<Vector3> k,
      int[] storage,
      int[] waves,
      int option,
      Matrix3 lattice,
      List<Vector3> shifts) {}

  /** These are nsppol, nspinor and nspden, and nband for each channel and k-point. */
  record Channels(int stored, int components, int densities, int[] bands) {}

  /** These are ixc, usepaw, ecut in eV, and nelect. */
  record Method(int functional, boolean paw, double cutoff, double electrons) {}

  WfkHeader {
    requireCount("atoms", positions.size(), Structure.MAX_ATOMS);
    int mostWaves = Wavefunctions.MAX_PLANE_WAVES / 2;
    Arrays.stream(points.waves)
        .forEach(n -> requireCount("plane waves at a k-point", n, mostWaves));
    Arrays.stream(channels.bands).forEach(count -> requireCount("bands", count, Bands.MAX_BANDS));
    Arrays.stream(points.storage).forEach(kind -> requireCount("as istwfk", kind, 9));
    requireCount("spin channels", channels.stored, 2);
    requireCount("spinor components", channels.components, 3 - channels.stored);
    requireCount("components of the density", channels.densities, 4);
    types.forEach(type -> requireCount("as an atom's type", type + 1, species.size()));
    if (points.storage.length != points.k.size()
        || points.waves.length != points.k.size()
        || channels.bands.length != channels.stored * points.k.size()
        || types.size() != positions.size()
        || !(cutoff > 0)) {
      throw new IllegalArgumentException("the lists in its header do not fit each other");
    }
  }

  static int requireCount(String what, int count, int most) {
    if (count < 1 || count > most) {
      throw new IllegalArgumentException(
          "it has " + count + " " + what + ", and berrywatch takes 1 to " + most);
    }
    return count;
  }

  /** Refuses another kind of file, before the rest of its header is trusted. */
  static void requireForm(int form, int content, int wanted) {
    if (form < OLDEST_FORM) {
      throw new IllegalArgumentException(
          "its header has the form %s of ABINIT 7 or older, and berrywatch reads versions 8 to 10"
              .formatted(form));
    }
    if (content != wanted) {
      throw new IllegalArgumentException("it holds no plane-wave states (fform " + content + ")");
    }
  }

  static void requireGroundState(int perturbation, int occupations, boolean mixedAtoms) {
    if (perturbation != 0 || occupations == 9 || mixedAtoms) {
      String other =
          occupations == 9 ? "excited carriers (occopt 9)" : "the states of a perturbation";
      throw new RunProblem(
          Finding.Code.INCOMPATIBLE,
          "it has " + (mixedAtoms ? "atoms mixed from several pseudopotentials" : other) + ".",
          "Use the ground state of an ordered crystal.");
    }
  }

  static Lattice cellOf(double[] bohr) {
    return new Lattice(Matrix3.from(bohr, 0).times(Units.BOHR));
  }

  static List<Vector3> vectorsOf(double[] values) {
    return IntStream.range(0, values.length / 3)
        .mapToObj(i -> Vector3.from(values, 3 * i))
        .toList();
  }

  static List<Species> speciesOf(double[] numbers, double[] valences, List<String> sums) {
    return IntStream.range(0, numbers.length)
        .mapToObj(i -> new Species((int) Math.round(numbers[i]), valences[i], sums.get(i).strip()))
        .toList();
  }

  /** The matrices are stored by columns. */
  static List<SymmetryOperation> operationsOf(
      double[] matrices, double[] translations, double[] spinSigns) {
    var operations = new ArrayList<SymmetryOperation>();
    for (int i = 0; i < spinSigns.length; i++) {
      Matrix3 rotation = Matrix3.from(matrices, 9 * i).transposed();
      operations.add(
          new SymmetryOperation(rotation, Vector3.from(translations, 3 * i), spinSigns[i] < 0));
    }
    return operations;
  }

  /** {@code moments} is spinat, or empty. */
  Structure structure(Lattice lattice, double[] moments) {
    double[] collinear = channels.densities == 2 ? moments : new double[0];
    return AtomLabels.structure(lattice, positions, types, atomicNumbers(), collinear);
  }

  List<Integer> atomicNumbers() {
    return species.stream().map(Species::number).toList();
  }

  Outline outline() {
    KMesh mesh = box().orElse(null);
    return Outline.of(
        structure(), Abinit.NAME, mesh, spin(), functional(), method.cutoff, method.electrons);
  }

  Structure structure() {
    return structure(cell, new double[0]);
  }

  /** A damaged operation would unfold into wrong states that look healthy. */
  void requireSoundOperations() {
    Structure structure = structure().byElement();
    for (SymmetryOperation operation : operations) {
      Matrix3 turn = cell.cartesian(operation.rotation());
      if (!(turn.times(turn.transposed()).distance(Matrix3.IDENTITY) < 1e-2
              && operation.translation().norm() < 10)
          || operation.permutation(structure, SYMMETRIC).isEmpty()) {
        throw new IllegalArgumentException("its symmetry operations do not fit its atoms");
      }
    }
  }

  /** An antiferromagnet may store its up channel alone. */
  Spin spin() {
    if (channels.components == 2) {
      return Spin.spinors(channels.densities == 4, Matrix3.IDENTITY);
    }
    return channels.stored == 2 || channels.densities == 2 ? Spin.COLLINEAR : Spin.NONE;
  }

  /** Empty for a list, a band path, and a mesh that is not one box along the reciprocal axes. */
  Optional<KMesh> box() {
    Matrix3 lattice = points.lattice;
    Matrix3 diagonal = Matrix3.ofRows(i -> Vector3.unit(i).times(lattice.get(i, i)));
    if (points.option <= 0
        || points.shifts.size() != 1
        || lattice.distance(diagonal) > 0
        || lattice.determinant() == 0) {
      return Optional.empty();
    }
    return Optional.of(
        new KMesh(
            (int) Math.abs(lattice.get(0, 0)),
            (int) Math.abs(lattice.get(1, 1)),
            (int) Math.abs(lattice.get(2, 2)),
            Vector3.of(i -> points.shifts.get(0).get(i) * Math.signum(lattice.get(i, i)))));
  }

  /** The number of points of the whole mesh; 0 for a band path, or a list that is no mesh. */
  int meshSize() {
    if (points.option > 0) {
      return (int) Math.round(Math.abs(points.lattice.determinant()) * points.shifts.size());
    }
    return points.option < 0
        ? 0
        : Unfolding.attempt(new Sampling(points.k, null, operations, false, ""), spin())
            .map(whole -> whole.mesh().size())
            .orElse(0);
  }

  String functional() {
    return "ixc " + method.functional;
  }
}
