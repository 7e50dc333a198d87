package org.berrywatch.codes.vasp;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.berrywatch.codes.OutputRuns;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.Bands;
import org.berrywatch.dft.Filling;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.KPoints;
import org.berrywatch.dft.PrintedPhase;
import org.berrywatch.dft.Printout;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Spin;
import org.berrywatch.io.Compression;
import org.berrywatch.io.FileStamp;
import org.berrywatch.io.Listing;
import org.berrywatch.io.TypedText;

/** The Berry phases of LCALCPOL and LBERRY, which stand in OUTCAR. */
final class VaspPhases extends OutputRuns {
  /** In bytes: more than an archive of nothing has, and less than one of any states. */
  private static final int EMPTY_ARCHIVE = 100;

  @Override
  public String name() {
    return Vasp.NAME;
  }

  @Override
  public Set<Integer> axes(Path path) {
    return ask(path, OutcarDipoles::axes).orElse(Set.of());
  }

  @Override
  public boolean relaxes(Path results) {
    return ask(results, tags -> tags.number("NSW", 0) > 1 && tags.number("IBRION", 0) > 0)
        .orElse(false);
  }

  /**
   * An OUTCAR that has got as far as its settings outranks an INCAR, which may have been edited
   * since.
   */
  private static <T> Optional<T> ask(Path path, Function<VaspTags, T> question) {
    try {
      VaspFolder folder = VaspFolder.of(path);
      Optional<Path> outcar = folder.file("OUTCAR");
      VaspTags printed =
          outcar.isPresent() ? Outcar.head(outcar.get()).tags() : new VaspTags(Map.of());
      Optional<Path> incar = folder.input("INCAR");
      return Optional.of(
          question.apply(
              incar.isEmpty() || !printed.text("ISTART").isEmpty()
                  ? printed
                  : VaspTags.ofIncar(TypedText.read(incar.get()))));
    } catch (IOException | RuntimeException e) {
      return Optional.empty();
    }
  }

  /** VASP leaves an empty WAVECAR when it is told to write none, and people compress even that. */
  @Override
  public boolean hasStates(Path results) {
    try {
      VaspFolder folder = VaspFolder.of(results);
      return Stream.of("WAVECAR", "vaspwave.h5")
          .flatMap(name -> folder.file(name).stream())
          .anyMatch(
              file ->
                  FileStamp.of(file).size() > (Compression.isCompressed(file) ? EMPTY_ARCHIVE : 0));
    } catch (IOException e) {
      return false;
    }
  }

  @Override
  public List<Path> outputs(Path path) throws IOException {
    return VaspFolder.of(path).file("OUTCAR").stream().toList();
  }

  /** A vasprun.xml will do for this. */
  @Override
  public List<Double> energies(Path path) {
    return Stream.of(VaspOutputFiles.of(path).output().energy())
        .filter(energy -> !energy.isNaN())
        .toList();
  }

  @Override
  public Optional<Path> ownSource(Path results) throws IOException {
    return outputs(results).stream().findFirst();
  }

  @Override
  public List<Printout> printouts(Path file) {
    VaspOutputFiles texts = VaspOutputFiles.of(Listing.parentOf(file));
    var remarks = new ArrayList<>(texts.checked());
    VaspOutput output = texts.output();
    Outcar outcar = Objects.requireNonNull(texts.outcar());
    VaspTags tags = output.tags();
    boolean ownLoop =
        tags.number("ICHARG", 2) < 10 && !outcar.keptItsStates() && !outcar.tags().flag("LBERRY");
    // The run behind it may lie in another folder of the same structure, where the caller will
    // look.
    boolean open =
        remarks.removeIf(remark -> remark.code() == Finding.Code.UNVERIFIED)
            || (!ownLoop && tags.number("ICHARG", 2) < 10);
    List<Double> valences = output.types().stream().map(output.valences()::get).toList();
    double valence = valences.stream().mapToDouble(z -> z).sum();
    Spin spin = output.spin(false);
    Structure atoms = VaspEvidence.inFrameOf(outcar, output.structure());
    Structure structure = spin.channels() == 2 ? VaspDeck.withMoments(atoms, tags) : atoms;
    List<PrintedPhase> phases = outcar.dipoles().phases(outcar.tags(), spin, structure, valences);
    Optional<Bands> bands = outcar.bands(spin, tags.number("NELECT", valence));
    Filling filling = null;
    Finding fault = null;
    try {
      Filling.requireNeutral(tags.number("NELECT", valence), valence);
      filling =
          bands.map(listed -> Filling.of(listed, valence, spin, outcar.points())).orElse(null);
      if (phases.stream().anyMatch(phase -> Double.isNaN(phase.quanta()))) {
        throw PrintedPhase.unsound(
            file, "it is not a number", "See OUTCAR for the cause, and rerun it.");
      }
    } catch (RunProblem e) {
      fault = e.finding();
    }
    boolean momentsTurn =
        tags.noncollinear()
            && bands
                .map(listed -> VaspSymmetry.magnetic(output, outcar.points(), listed))
                .orElse(true);
    boolean hasEnergy = !Double.isNaN(output.energy()) && (ownLoop || outcar.keptItsStates());
    return List.of(
        new Printout(
            file,
            OptionalLong.empty(),
            ownLoop
                ? Printout.Basis.OWN_LOOP
                : open ? Printout.Basis.EARLIER_RUN : Printout.Basis.SETTLED,
            new Run(
                output.setup(output.cutoff(), texts.folder().input("POTCAR")),
                structure,
                valences,
                spin.kind(),
                filling,
                hasEnergy ? OptionalDouble.of(output.energy()) : OptionalDouble.empty(),
                remarks,
                !momentsTurn,
                phases,
                KPoints.listed(output.points(), output.mesh(), structure),
                null),
            fault,
            () -> Vasp.read(texts)));
  }
}
