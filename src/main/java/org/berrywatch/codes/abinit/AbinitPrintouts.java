package org.berrywatch.codes.abinit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Units;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Filling;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.Hamiltonian;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.KPoints;
import org.berrywatch.dft.PrintedPhase;
import org.berrywatch.dft.Printout;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Spin;
import org.berrywatch.io.Checksums;
import org.berrywatch.io.Lines;
import org.berrywatch.io.Listing;
import org.jspecify.annotations.Nullable;

/** Makes a {@link Printout} of a dataset of a finished output. */
record AbinitPrintouts(Path file, AbinitOutput.Dataset dataset) {
  private static final int TITLE_BYTES = 1024;

  Printout as(Path source) {
    List<Integer> numbers =
        Arrays.stream(dataset.given("znucl")).mapToObj(z -> (int) Math.round(z)).toList();
    List<Integer> types =
        Arrays.stream(dataset.given("typat")).mapToObj(type -> (int) type - 1).toList();
    Structure places = dataset.finalStructure();
    List<Vector3> positions = places.atoms().stream().map(Atom::position).toList();
    Structure structure =
        AtomLabels.structure(places.lattice(), positions, types, numbers, dataset.given("spinat"));
    List<Double> valences =
        types.stream().flatMap(type -> dataset.output().valence(type).stream()).toList();
    boolean twoChannels = dataset.given("nsppol", 1) == 2 || dataset.given("nspden", 1) == 2;
    Spin.Kind scalars = twoChannels ? Spin.Kind.COLLINEAR : Spin.Kind.NONE;
    Spin.Kind spin = dataset.given("nspinor", 1) == 2 ? Spin.Kind.NONCOLLINEAR : scalars;
    AbinitOutput.Loops loops = dataset.loops();
    List<PrintedPhase> phases =
        dataset.given("berryopt", 0) < 0
            ? loops.berry.phases(spin == Spin.Kind.NONE ? 2 : 1)
            : List.of();
    boolean ownLoop = !dataset.hasFixedDensity();
    Filling filling = null;
    Finding fault = null;
    try {
      requireSound(!phases.isEmpty());
      filling = filling(spin);
    } catch (RunProblem e) {
      fault = e.finding();
    }
    boolean momentsTurn = spin == Spin.Kind.NONCOLLINEAR && dataset.isSet("spinat");
    OptionalDouble energy =
        Arrays.stream(dataset.atEnd("etotal"))
            .filter(e -> ownLoop)
            .map(e -> e * Units.HARTREE)
            .findFirst();
    var run =
        new Run(
            setup(structure, types, numbers),
            structure,
            valences.size() == types.size() ? valences : List.of(),
            spin,
            filling,
            energy,
            List.of(),
            !momentsTurn,
            phases,
            kpoints(),
            null);
    Printout.Basis basis = ownLoop ? Printout.Basis.OWN_LOOP : Printout.Basis.EARLIER_RUN;
    OptionalDouble densityEnergy =
        ownLoop || !(Math.abs(loops.energy) > 0)
            ? OptionalDouble.empty()
            : OptionalDouble.of(loops.energy * Units.HARTREE);
    return new Printout(source, OptionalLong.empty(), basis, run, fault, null, densityEnergy);
  }

  /** The echo has every mesh as kptrlatt, and leaves out a shift of zero. */
  private @Nullable KPoints kpoints() {
    double[] lattice = dataset.given("kptrlatt");
    double[] shifts = dataset.given("shiftk").length == 0 ? new double[3] : dataset.given("shiftk");
    if (dataset.given("kptopt", 1) <= 0 || lattice.length != 9) {
      return null;
    }
    Matrix3 rows = Matrix3.from(lattice, 0);
    boolean box =
        shifts.length == 3
            && rows.determinant() <= KMesh.MAX_POINTS
            && IntStream.range(0, 3)
                .allMatch(i -> rows.get(i, i) >= 1 && rows.row(i).norm() == rows.get(i, i));
    int[] n = Arrays.stream(lattice).mapToInt(entry -> (int) entry).toArray();
    return box
        ? KPoints.of(new KMesh(n[0], n[4], n[8], Vector3.from(shifts, 0)))
        : new KPoints(
            null, "kptrlatt " + Arrays.toString(n) + " with shiftk " + Arrays.toString(shifts));
  }

  private Run.Setup setup(Structure structure, List<Integer> types, List<Integer> numbers) {
    String functional = "ixc " + (int) dataset.given("ixc", 1);
    var terms = new Hamiltonian();
    terms.add("functional", functional);
    AbinitEvidence.addTerms(dataset, numbers, terms);
    var files = new TreeMap<String, String>();
    var sums = new TreeMap<String, String>();
    for (int atom = 0; atom < structure.size(); atom++) {
      String label = structure.labels().get(atom).replace("↓", "");
      String path = dataset.output().pseudopotential(types.get(atom)).orElse(null);
      if (path != null && !files.containsKey(label)) {
        files.put(label, path.substring(path.lastIndexOf('/') + 1));
        String title = dataset.output().title(types.get(atom));
        RunProblem.ifReadable(() -> checksum(path, title))
            .flatMap(sum -> sum)
            .ifPresent(sum -> sums.put(label, sum));
      }
    }
    String version = dataset.output().version();
    double cutoff = dataset.given("ecut", 0) * Units.HARTREE;
    return new Run.Setup(Abinit.NAME, version, functional, cutoff, files, terms.toMap())
        .withChecksums(sums);
  }

  /** The output has no sum of a potential, so only its title can show that it was replaced. */
  private Optional<String> checksum(String path, String title) throws IOException {
    Path potential = Listing.parentOf(file).resolve(path);
    boolean same =
        Files.isRegularFile(potential) && Lines.head(potential, TITLE_BYTES).contains(title);
    return same ? Checksums.of(potential) : Optional.empty();
  }

  private void requireSound(boolean printsPhases) {
    AbinitEvidence.requireConverged(dataset, "");
    double charge = dataset.given("cellcharge", dataset.given("charge", 0));
    if (charge != 0) {
      throw Filling.charged("a charge of " + charge);
    }
    if (printsPhases && dataset.given("getcell", 0) != 0) {
      throw PrintedPhase.unsound(
          file,
          "its cell came by getcell, after which ABINIT prints wrong phases",
          "Rerun it with that cell written out in the input.");
    }
    int from = dataset.loops().densityFrom;
    if (from > 0
        && dataset.hasFixedDensity()
        && !dataset.output().dataset(from).endsAt(dataset.finalStructure())) {
      throw AbinitDensity.foreign(file);
    }
    AbinitOutputFile output = AbinitOutputFile.read(file).orElse(null);
    if (output != null) {
      AbinitEvidence.requireInputWasRun(output, dataset);
      if (dataset.hasFixedDensity()) {
        double energy = dataset.loops().energy;
        RunProblem.reading(file, new AbinitDensity(output, dataset, energy)::requireOwnAtoms);
      }
    }
  }

  /**
   * The output lists the levels of one k-point only. All are in the _EIG file, if that was kept.
   */
  private @Nullable Filling filling(Spin.Kind spin) {
    String stem = Listing.nameOf(file).replaceFirst("\\.[^.]*$", "") + "o";
    String number = dataset.given("ndtset", 0) > 0 ? "_DS" + dataset.number() : "";
    Path levels = file.resolveSibling(stem + number + "_EIG");
    double electrons = dataset.loops().electrons;
    // The default of spinmagntarget, −99.99, stands for no moment when the occupations are fixed.
    double moment =
        spin == Spin.Kind.COLLINEAR && dataset.given("nsppol", 1) == 2
            ? dataset.given("spinmagntarget", -99.99)
            : 0;
    if (!Files.isRegularFile(levels)
        || dataset.given("occopt", 1) != 1
        || Double.isNaN(electrons)) {
      return null;
    }
    double inFirst = (electrons + (moment < -99 ? 0 : moment)) / 2;
    int up = Filling.whole(spin == Spin.Kind.NONCOLLINEAR ? electrons : inFirst);
    List<Integer> occupied =
        spin == Spin.Kind.COLLINEAR ? List.of(up, Filling.whole(electrons - up)) : List.of(up);
    try {
      // An antiferromagnet may store only one of its two like channels.
      Filling stored =
          EigenvalueFile.edges(levels)
              .filling(occupied.subList(0, (int) dataset.given("nsppol", 1)));
      return stored == null ? null : new Filling(occupied, stored.gap(), 0);
    } catch (IOException | IllegalArgumentException e) {
      return null;
    }
  }
}
