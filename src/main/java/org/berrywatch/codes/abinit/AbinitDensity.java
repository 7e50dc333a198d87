package org.berrywatch.codes.abinit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.berrywatch.codes.abinit.AbinitOutput.Dataset;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Units;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.FixedDensity;
import org.berrywatch.dft.Hamiltonian;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunEvidence;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.io.Listing;

/**
 * The density that a step read, and the run that made it. The step has that run's total energy, so
 * both are found by it. But structures that symmetry relates share their energy, and only the
 * density's own header tells them apart.
 *
 * @param energy the step's, in hartree
 */
record AbinitDensity(AbinitOutputFile output, Dataset step, double energy) {
  /**
   * As a part of the energy, which an output prints with nine digits for a density that it read.
   */
  private static final double SAME_ENERGY = 1e-8;

  record Made(Path file, WfkHeader header) {}

  private record Source(Path file, Dataset dataset) {}

  /** Throws unless the states rest on a sound run, and otherwise says if it was not found. */
  List<Finding> check(Path states, WfkHeader header) throws IOException {
    for (Made density : requireOwnAtoms()) {
      FixedDensity.requireSameSettings(setup(header), setup(density.header), density.file);
      requireNoSideStep(header, density.header.meshSize());
    }
    Source source = source().orElse(null);
    if (source == null) {
      return List.of(FixedDensity.UNSEEN);
    }
    Dataset made = source.dataset;
    AbinitEvidence.requireConverged(made, "in the run behind its fixed density, ");
    if (!made.hasEnergy(energy)) {
      throw RunEvidence.disagreement(states, output.file(), "total energy");
    }
    if (!made.endsAt(step.finalStructure())) {
      throw foreign(source.file);
    }
    List<Integer> numbers = header.atomicNumbers();
    FixedDensity.requireSameSettings(setup(step, numbers), setup(made, numbers), source.file);
    double[] lattice = made.given("kptrlatt");
    if (lattice.length == 9) {
      requireNoSideStep(header, Math.abs(Matrix3.from(lattice, 0).determinant()));
    }
    return List.of();
  }

  /** Throws if the density's header has other atoms. It gives the density, if that is certain. */
  List<Made> requireOwnAtoms() throws IOException {
    if (step.loops().densityFrom > 0) {
      return List.of();
    }
    List<Made> read = withOwnEnergy(named()).stream().limit(1).toList();
    List<Made> candidates = read.isEmpty() ? withOwnEnergy(beside()) : read;
    if (!candidates.isEmpty() && candidates.stream().noneMatch(this::hasOwnAtoms)) {
      throw foreign(candidates.get(0).file);
    }
    return read;
  }

  private boolean hasOwnAtoms(Made density) {
    Structure made = density.header.structure(step.cellOf(density.header), new double[0]);
    return step.endsAt(made);
  }

  /** One with another energy was written since, and one that cannot be read shows nothing. */
  private List<Made> withOwnEnergy(List<Path> files) {
    var found = new ArrayList<Made>();
    for (Path file : files) {
      RunProblem.ifReadable(() -> WfkFile.headerOf(file, WfkHeader.DENSITY))
          .filter(header -> Math.abs(header.energy() - energy) <= SAME_ENERGY * Math.abs(energy))
          .ifPresent(header -> found.add(new Made(file, header)));
    }
    return found;
  }

  /** The file that the output or else the input says was read, or the one that irdden reads. */
  private List<Path> named() {
    Path here = Listing.parentOf(output.file());
    Optional<Path> stated =
        Optional.of(step.loops().densityFile)
            .filter(name -> !name.isEmpty())
            .flatMap(name -> RunProblem.ifReadable(() -> here.resolve(name)));
    Optional<Path> typed =
        RunProblem.ifReadable(() -> AbinitInput.read(output.inputFile()).dataset(step.number()))
            .flatMap(input -> input.path("getden_filepath"));
    String ending = step.given("ndtset", 0) > 0 ? "_DS" + step.number() + "_DEN" : "_DEN";
    return stated
        .or(() -> typed)
        .or(() -> RunProblem.ifReadable(() -> here.resolve(output.inputRoot() + ending)))
        .stream()
        .flatMap(file -> Stream.of(file, Path.of(file + ".nc")))
        .filter(Files::exists)
        .toList();
  }

  /** The densities in the run's folder that it did not write itself. */
  private List<Path> beside() throws IOException {
    Path here = Listing.parentOf(output.file());
    var densities = new ArrayList<Path>();
    for (Path folder : List.of(here, here.resolve("indata"))) {
      for (String name : Files.isDirectory(folder) ? Listing.names(folder) : Set.<String>of()) {
        if (name.matches(".*_DEN(\\.nc)?") && !output.hasRootOf(name)) {
          densities.add(folder.resolve(name));
        }
      }
    }
    return densities.stream().filter(Files::exists).toList();
  }

  /** Looks in the run's folder, and in those that its density links to or names. */
  private Optional<Source> source() throws IOException {
    int stated = step.loops().densityFrom;
    if (stated > 0) {
      return Optional.of(new Source(output.file(), step.output().dataset(stated)));
    }
    var folders = new LinkedHashSet<>(List.of(Listing.parentOf(output.file())));
    for (Path density : Stream.concat(named().stream(), beside().stream()).toList()) {
      Path folder = Listing.parentOf(density.toRealPath());
      folders.add(Listing.nameOf(folder).equals("outdata") ? Listing.parentOf(folder) : folder);
    }
    Source ofOtherAtoms = null;
    for (Path folder : folders) {
      for (AbinitOutputFile other : AbinitOutputFile.in(folder)) {
        for (Dataset one : AbinitOutput.read(other.file()).datasets()) {
          if (one.hasFixedDensity() || !one.hasEnergy(energy)) {
            continue;
          }
          if (one.endsAt(step.finalStructure())) {
            return Optional.of(new Source(other.file(), one));
          }
          ofOtherAtoms = new Source(other.file(), one);
        }
      }
    }
    return Optional.ofNullable(ofOtherAtoms);
  }

  private static Run.Setup setup(WfkHeader header) {
    var sums = new TreeMap<String, String>();
    header.species().forEach(species -> sums.put(species.md5(), "MD5 " + species.md5()));
    Map<String, String> terms = Map.of("functional", header.functional());
    return new Run.Setup(Abinit.NAME, "", "", header.method().cutoff(), sums, terms);
  }

  private static Run.Setup setup(Dataset dataset, List<Integer> numbers) {
    var terms = new Hamiltonian();
    terms.add("functional", "ixc " + (int) dataset.given("ixc", 1));
    AbinitEvidence.addTerms(dataset, numbers, terms);
    double cutoff = dataset.given("ecut", 0) * Units.HARTREE;
    return new Run.Setup(Abinit.NAME, "", "", cutoff, Map.of(), terms.toMap());
  }

  private static void requireNoSideStep(WfkHeader states, double groundStatePoints) {
    if (states.meshSize() > 0 && states.meshSize() < groundStatePoints) {
      throw new RunProblem(
          Finding.Code.DIFFERENT_SETTINGS,
          "its states are those of a side step, on a coarser mesh than its ground state's.",
          "Keep the ground state's wavefunctions, with prtwf 1.");
    }
  }

  static RunProblem foreign(Path source) {
    return new RunProblem(
        Finding.Code.UNCONVERGED,
        "its fixed density was made for other atoms or another cell; see %s.".formatted(source),
        "Make a self-consistent run of this structure, and let the step read that run's density.");
  }
}
