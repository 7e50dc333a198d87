package org.berrywatch.codes.vasp;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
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

  private static final int TAIL = 1 << 16;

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
            Stream.of("vasprun.xml", "OUTCAR", "CONTCAR", "WAVECAR", "vaspwave.h5")
                .flatMap(name -> folder.file(name).stream()),
            Stream.concat(inputs, folder.rival().stream()))
        .toList();
  }

  @Override
  public List<Path> evidence(Path results) throws IOException {
    VaspFolder folder = VaspFolder.of(results);
    return Stream.of("POSCAR", "CHGCAR").flatMap(name -> folder.file(name).stream()).toList();
  }

  @Override
  public void requireEnded(Path results) {
    try {
      Path outcar =
          VaspFolder.of(results)
              .file("OUTCAR")
              .filter(file -> !Compression.isCompressed(file) && Files.isRegularFile(file))
              .orElse(null);
      String tail = outcar == null ? "" : Lines.tail(outcar, TAIL);
      // A build with profiling goes on for long after its timing block.
      if (outcar != null && !tail.contains(Outcar.TIMING) && !tail.contains("Flat profile")) {
        throw VaspOutputFiles.unfinished(outcar);
      }
    } catch (IOException e) {
      throw RunProblem.of(results, e);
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
    VaspOutput output = VaspOutputFiles.head(results);
    return Outline.of(
        output.structure(),
        NAME,
        output.mesh(),
        output.spin(false),
        output.functional(),
        output.cutoff(),
        output.tags().number("NELECT", 0));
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

  /** What reads the Berry phases that these runs print. */
  @Override
  public OutputRuns outputRuns() {
    return new VaspPhases();
  }

  static Run read(VaspOutputFiles texts) {
    VaspOutput output = texts.output();
    VaspWavefunctions wavefunctions = null;
    try {
      output.requireWholeAtoms();
      List<Finding> remarks = texts.checked();
      wavefunctions = wavefunctions(texts.folder(), output);
      return run(texts, wavefunctions, remarks);
    } catch (RuntimeException e) {
      if (wavefunctions != null) {
        wavefunctions.close();
      }
      throw RunProblem.of(output.file(), e);
    }
  }

  private static Run run(
      VaspOutputFiles texts, VaspWavefunctions wavefunctions, List<Finding> remarks) {
    VaspOutput output = texts.output();
    Outcar outcar = texts.outcar();
    List<Double> valences = output.types().stream().map(output.valences()::get).toList();
    Bands bands =
        wavefunctions
            .index()
            .bands(output.tags().number("NELECT", valences.stream().mapToDouble(z -> z).sum()));
    List<Vector3> points = wavefunctions.index().points();
    Spin spin =
        output.spin(output.tags().noncollinear() && VaspSymmetry.magnetic(output, points, bands));
    Sampling sampling = VaspSymmetry.sampling(output, spin, points);
    Structure structure =
        spin.channels() == 2
            ? VaspDeck.withMoments(output.structure(), output.tags())
            : output.structure();
    double tolerance =
        output.tags().text("LREAL").matches("(?i)\\.?[tao].*")
            ? REAL_SPACE_ORTHONORMALITY
            : ORTHONORMALITY;
    return Run.withStates(
        output.setup(wavefunctions.index().cutoff(), texts.folder().input("POTCAR")),
        structure,
        valences,
        Double.isNaN(output.energy()) ? OptionalDouble.empty() : OptionalDouble.of(output.energy()),
        Stream.concat(
                remarks.stream(), VaspEvidence.shiftedOrigin(outcar, output.structure()).stream())
            .toList(),
        new Run.States(
            spin,
            sampling,
            bands,
            wavefunctions,
            (wanted, known) ->
                wanted
                    ? Potcar.read(texts.folder().input("POTCAR"), output, structure, tolerance)
                    : Augmentation.DECLINED,
            outcar == null || !output.tags().flag("LDIPOL")
                ? null
                : outcar.dipoles().slab().orElse(null)));
  }

  private static VaspWavefunctions wavefunctions(VaspFolder folder, VaspOutput output) {
    String remedy = "Set LWAVE = .TRUE. in INCAR and rerun it.";
    List<Path> files = folder.wavefunctionFiles(output.tags());
    if (files.isEmpty() && !output.tags().writes(false) && !output.tags().writes(true)) {
      throw new RunProblem(
          Code.NO_WAVEFUNCTIONS,
          "VASP was told to write no wavefunctions, so any in "
              + folder.path()
              + " are an earlier run's.",
          remedy);
    }
    RunProblem problem =
        files.isEmpty()
            ? RunProblem.incomplete(folder.path() + " has no WAVECAR.")
            : new RunProblem(
                Code.NO_WAVEFUNCTIONS,
                "VASP wrote no wavefunctions in " + folder.path() + ": WAVECAR is empty.",
                remedy);
    for (Path file : files) {
      VaspWavefunctions found = VaspWavefunctions.open(file).orElse(null);
      if (found != null) {
        Optional<String> difference = difference(found, output);
        if (difference.isEmpty()) {
          return found;
        }
        found.close();
        if (output.convergence().ionicSteps() > 1 && output.tags().number("ISIF", 2) >= 3) {
          throw new RunProblem(
              Code.NO_WAVEFUNCTIONS,
              file
                  + " is from a relaxation of the cell, whose plane waves are those of the starting"
                  + " cell.",
              "Make a static run (NSW = 0) from its CONTCAR, with LWAVE = .TRUE.");
        }
        problem =
            new RunProblem(
                Code.NO_WAVEFUNCTIONS,
                file
                    + " was left by another run: its "
                    + difference.get()
                    + " from those in "
                    + output.file()
                    + ".",
                remedy);
      }
    }
    throw problem;
  }

  private static Optional<String> difference(VaspWavefunctions wavefunctions, VaspOutput output) {
    WaveIndex index = wavefunctions.index();
    Spin spin = output.spin(false);
    List<Vector3> points = index.points();
    if (!(index.lattice().vectors().distance(output.structure().lattice().vectors()) < 1e-5)) {
      return Optional.of("lattice vectors differ");
    } else if (!index.positions().isEmpty()
        && Stream.of(output.structure(), output.start(), output.end())
            .noneMatch(
                known ->
                    VaspEvidence.isClose(
                        Structure.unlabelled(index.lattice(), index.positions()), known))) {
      return Optional.of("atoms differ");
    } else if (index.blocks().size() != spin.channels()
        || wavefunctions.components() != spin.components()) {
      return Optional.of("spin settings differ");
    } else if (!output.points().isEmpty()
        && (points.size() != output.points().size()
            || IntStream.range(0, points.size())
                .anyMatch(k -> !(points.get(k).minus(output.points().get(k)).norm() < 2e-4)))) {
      return Optional.of("k-points differ");
    }
    for (int channel = 0;
        channel < Math.min(spin.channels(), output.energies().length);
        channel++) {
      for (int k = 0; k < Math.min(points.size(), output.energies()[channel].length); k++) {
        double[] printed = output.energies()[channel][k];
        double[] stored = index.blocks().get(channel).get(k).energies();
        double[] occupations = index.blocks().get(channel).get(k).occupations();
        // A response loop refines the empty bands after they were printed.
        if (IntStream.range(0, Math.min(printed.length, stored.length))
            .anyMatch(
                n ->
                    (occupations[n] > 0.5 || !output.tags().hasResponseLoops())
                        && Math.abs(printed[n] - stored[n]) > EIGENVALUE_TOLERANCE)) {
          return Optional.of("eigenvalues differ");
        }
      }
    }
    return Optional.empty();
  }
}
