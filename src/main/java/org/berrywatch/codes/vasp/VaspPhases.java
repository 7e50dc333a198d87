package org.berrywatch.codes.vasp;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Set;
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
    return RunProblem.ifReadable(() -> OutcarDipoles.axes(settings(path))).orElse(Set.of());
  }

  @Override
  public boolean relaxes(Path results) {
    return RunProblem.ifReadable(() -> relaxes(settings(results))).orElse(false);
  }

  private static boolean relaxes(VaspTags tags) {
    return tags.number("NSW", 0) > 1 && tags.number("IBRION", 0) > 0;
  }

  /** Once OUTCAR has its settings, it outranks an INCAR, which may have been edited since. */
  private static VaspTags settings(Path path) throws IOException {
    VaspFolder folder = VaspFolder.of(path);
    Optional<Path> outcar = folder.file("OUTCAR");
    VaspTags printed =
        outcar.isPresent() ? Outcar.head(outcar.get()).tags() : new VaspTags(Map.of());
    return printed.text("ISTART").isEmpty() ? folder.incar().orElse(printed) : printed;
  }

  /** VASP leaves an empty WAVECAR when it is told to write none, and people compress even that. */
  @Override
  public boolean hasStates(Path results) {
    return RunProblem.ifReadable(() -> VaspFolder.of(results)).stream()
        .flatMap(folder -> folder.files("WAVECAR", "vaspwave.h5"))
        .anyMatch(
            file ->
                FileStamp.of(file).size() > (Compression.isCompressed(file) ? EMPTY_ARCHIVE : 0));
  }

  @Override
  public List<Path> outputs(Path path) throws IOException {
    return VaspFolder.of(path).file("OUTCAR").stream().toList();
  }

  @Override
  public List<Path> inputs(Path path) throws IOException {
    return VaspFolder.of(path).file("POSCAR").stream().toList();
  }

  /** The energy stands in vasprun.xml too, so this needs no OUTCAR. */
  @Override
  public List<Double> energies(Path path) {
    return VaspOutputFiles.of(path).output().knownEnergy().stream().boxed().toList();
  }

  @Override
  public Optional<Path> ownSource(Path results) throws IOException {
    return outputs(results).stream().findFirst();
  }

  @Override
  public List<Printout> printouts(Path file) {
    VaspOutputFiles texts = VaspOutputFiles.of(Listing.parentOf(file));
    List<Finding> remarks = texts.checked();
    VaspOutput output = texts.output();
    Outcar outcar = texts.outcar();
    if (outcar == null) {
      throw RunProblem.incomplete(file + " is missing.");
    }
    VaspTags tags = output.tags();
    boolean ownLoop =
        !tags.atFixedDensity() && !outcar.keptItsStates() && !outcar.tags().flag("LBERRY");
    // The run behind it may lie in another folder of this structure, where the caller will look.
    boolean open =
        remarks.removeIf(remark -> remark.code() == Finding.Code.UNVERIFIED)
            || (!ownLoop && !tags.atFixedDensity());
    List<Double> valences = output.charges();
    double valence = output.totalValence();
    Spin spin = output.spin(false);
    Structure structure = output.withMoments(VaspEvidence.inFrameOf(outcar, output.structure()));
    List<PrintedPhase> phases = outcar.dipoles().phases(outcar.tags(), spin, structure, valences);
    Optional<Bands> bands = outcar.bands(spin, output.electrons());
    Filling filling = null;
    Finding fault = null;
    try {
      Filling.requireNeutral(output.electrons(), valence);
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
                ownLoop || outcar.keptItsStates() ? output.knownEnergy() : OptionalDouble.empty(),
                remarks,
                !momentsTurn,
                phases,
                KPoints.listed(output.points(), output.mesh(), structure),
                null),
            fault,
            () -> Vasp.read(texts)));
  }
}
