package org.berrywatch.codes.vasp;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.codes.DftCode;
import org.berrywatch.codes.OutputRuns;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Augmentation;
import org.berrywatch.dft.Bands;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.Finding.Code;
import org.berrywatch.dft.Outline;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Sampling;
import org.berrywatch.dft.Spin;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.Template;
import org.berrywatch.io.Compression;
import org.berrywatch.io.Lines;
import org.berrywatch.io.TypedText;

/** Runs of VASP 5 and 6. A run's results are its own folder. */
public final class Vasp implements DftCode {
  static final String NAME = "VASP";

  /** Single-precision states, and a table of only 100 points for each projector. */
  private static final double ORTHONORMALITY = 5e-3;

  /** With LREAL, VASP made its states orthonormal under approximate projectors. */
  private static final double REAL_SPACE_ORTHONORMALITY = 3e-2;

  private static final int TAIL_BYTES = 1 << 16;

  /** In eV; the text files print four decimals. */
  private static final double EIGENVALUE_TOLERANCE = 1e-3;

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public boolean holdsRun(String folderName, Set<String> entries) {
    return entries.stream().anyMatch(VaspFolder::isOutput);
  }

  @Override
  public boolean announcesRun(Path folder, Set<String> entries) {
    return entries.contains("INCAR") && entries.contains("POSCAR");
  }

  @Override
  public List<Path> files(Path results) throws IOException {
    VaspFolder folder = VaspFolder.of(results);
    Stream<Path> inputs =
        Stream.of("POTCAR", "INCAR", "KPOINTS").flatMap(name -> folder.input(name).stream());
    return Stream.concat(
            folder.files("vasprun.xml", "OUTCAR", "CONTCAR", "WAVECAR", "vaspwave.h5"),
            Stream.concat(inputs, folder.rival().stream()))
        .toList();
  }

  @Override
  public List<Path> evidence(Path results) throws IOException {
    return VaspFolder.of(results).files("POSCAR", "CHGCAR").toList();
  }

  @Override
  public void requireEnded(Path results) {
    Optional<Path> outcar =
        RunProblem.reading(results, () -> VaspFolder.of(results))
            .file("OUTCAR")
            .filter(file -> !Compression.isCompressed(file) && Files.isRegularFile(file));
    if (outcar.isPresent()) {
      String tail = RunProblem.reading(results, () -> Lines.tail(outcar.get(), TAIL_BYTES));
      // A build with profiling goes on for long after its timing block.
      if (!tail.contains(Outcar.TIMING) && !tail.contains("Flat profile")) {
        throw VaspOutputFiles.unfinished(outcar.get());
      }
    }
  }

  @Override
  public boolean isAtWork(Path path) {
    try {
      requireEnded(path);
      return false;
    } catch (RunProblem unfinished) {
      return Files.exists(path.resolve("OUTCAR"));
    }
  }

  @Override
  public Outline outline(Path results) {
    return RunProblem.reading(results, () -> VaspOutputFiles.head(results).outline());
  }

  @Override
  public Optional<Structure> plannedStructure(Path folder) throws IOException {
    Optional<Path> poscar = VaspFolder.of(folder).input("POSCAR");
    return poscar.isEmpty()
        ? Optional.empty()
        : Optional.of(Poscar.parse(TypedText.read(poscar.get()), List::of).structure());
  }

  @Override
  public Optional<Deck> deck(Path path) {
    return VaspDeck.find(path);
  }

  @Override
  public Optional<Template> template(Path path) {
    return VaspTemplate.find(path);
  }

  @Override
  public Optional<Template> plainTemplate() {
    return Optional.of(VaspTemplate.plain());
  }

  @Override
  public Run read(Path results) {
    return read(VaspOutputFiles.of(results));
  }

  @Override
  public OutputRuns outputRuns() {
    return new VaspPhases();
  }

  static Run read(VaspOutputFiles texts) {
    return RunProblem.reading(texts.output().file(), () -> open(texts));
  }

  private static Run open(VaspOutputFiles texts) {
    texts.output().requireWholeAtoms();
    List<Finding> remarks = texts.checked();
    VaspEvidence.requireOneOrigin(texts);
    VaspWavefunctions wavefunctions = wavefunctions(texts.folder(), texts.output());
    try {
      return run(texts, wavefunctions, remarks);
    } catch (RuntimeException e) {
      wavefunctions.close();
      throw e;
    }
  }

  private static Run run(
      VaspOutputFiles texts, VaspWavefunctions wavefunctions, List<Finding> remarks) {
    VaspOutput output = texts.output();
    Outcar outcar = texts.outcar();
    Bands bands = wavefunctions.index().bands(output.electrons());
    List<Vector3> points = wavefunctions.index().points();
    Spin spin =
        output.spin(output.tags().noncollinear() && VaspSymmetry.magnetic(output, points, bands));
    Sampling sampling = VaspSymmetry.sampling(output, spin, points);
    Structure structure = output.withMoments(output.structure());
    double tolerance =
        output.tags().projectsInRealSpace() ? REAL_SPACE_ORTHONORMALITY : ORTHONORMALITY;
    Optional<Path> potcar = texts.folder().input("POTCAR");
    Augmentation.Source augmentation =
        (wanted, known) ->
            wanted ? Potcar.read(potcar, output, structure, tolerance) : Augmentation.DECLINED;
    Vector3 dipole =
        outcar != null && output.tags().flag("LDIPOL")
            ? outcar.dipoles().slab().orElse(null)
            : null;
    return Run.withStates(
        output.setup(wavefunctions.index().cutoff(), potcar),
        structure,
        output.charges(),
        output.knownEnergy(),
        List.copyOf(remarks),
        new Run.States(spin, sampling, bands, wavefunctions, augmentation, dipole));
  }

  private static VaspWavefunctions wavefunctions(VaspFolder folder, VaspOutput output) {
    List<Path> files = folder.wavefunctionFiles(output.tags());
    if (!output.tags().writes(false) && !output.tags().writes(true)) {
      throw noStates(
          "VASP was told to write no wavefunctions, so any in %s are an earlier run's."
              .formatted(folder.path()));
    } else if (files.isEmpty()) {
      throw RunProblem.incomplete(folder.path() + " has no WAVECAR.");
    }
    String cause = "VASP wrote no wavefunctions in " + folder.path() + ": WAVECAR is empty.";
    for (Path file : files) {
      VaspWavefunctions found = VaspWavefunctions.open(file).orElse(null);
      if (found != null) {
        Optional<String> difference = difference(found, output);
        if (difference.isEmpty()) {
          return found;
        }
        found.close();
        if (output.convergence().ionicSteps() > 1 && output.tags().number("ISIF", 2) >= 3) {
          throw fromCellRelaxation(file);
        }
        cause =
            "%s was left by another run: its %s differ from those in %s."
                .formatted(file, difference.get(), output.file());
      }
    }
    throw noStates(cause);
  }

  /** What shows that the states are not those of this output, if anything. */
  private static Optional<String> difference(VaspWavefunctions wavefunctions, VaspOutput output) {
    WaveIndex index = wavefunctions.index();
    Spin spin = output.spin(false);
    List<Vector3> points = index.points();
    if (!(index.lattice().vectors().distance(output.structure().lattice().vectors()) < 1e-5)) {
      return Optional.of("lattice vectors");
    } else if (!index.positions().isEmpty()
        && !output.passesThrough(Structure.unlabelled(index.lattice(), index.positions()))) {
      return Optional.of("atoms");
    } else if (index.blocks().size() != spin.channels()
        || wavefunctions.components() != spin.components()) {
      return Optional.of("spin settings");
    } else if (!output.points().isEmpty()
        && (points.size() != output.points().size()
            || IntStream.range(0, points.size())
                .anyMatch(k -> !(points.get(k).minus(output.points().get(k)).norm() < 2e-4)))) {
      return Optional.of("k-points");
    }
    double[][][] energies = output.energies();
    // A response loop refines the empty bands after they were printed.
    boolean filledOnly = output.tags().hasResponseLoops();
    for (int channel = 0; channel < Math.min(spin.channels(), energies.length); channel++) {
      for (int k = 0; k < Math.min(points.size(), energies[channel].length); k++) {
        double[] printed = energies[channel][k];
        WaveIndex.Block stored = index.blocks().get(channel).get(k);
        for (int n = 0; n < Math.min(printed.length, stored.energies().length); n++) {
          if ((stored.occupations()[n] > 0.5 || !filledOnly)
              && Math.abs(printed[n] - stored.energies()[n]) > EIGENVALUE_TOLERANCE) {
            return Optional.of("eigenvalues");
          }
        }
      }
    }
    return Optional.empty();
  }

  private static RunProblem noStates(String cause) {
    return new RunProblem(
        Code.NO_WAVEFUNCTIONS, cause, "Set LWAVE = .TRUE. in INCAR and rerun it.");
  }

  private static RunProblem fromCellRelaxation(Path file) {
    return new RunProblem(
        Code.NO_WAVEFUNCTIONS,
        "%s is from a relaxation of the cell, whose plane waves are those of the starting cell."
            .formatted(file),
        "Make a static run (NSW = 0) from its CONTCAR, with LWAVE = .TRUE.");
  }
}
