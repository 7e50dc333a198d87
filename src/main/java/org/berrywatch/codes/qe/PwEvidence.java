package org.berrywatch.codes.qe;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.berrywatch.codes.qe.upf.PrintedSums;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Units;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.FixedDensity;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunEvidence;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.io.FileStamp;
import org.berrywatch.io.Listing;
import org.jspecify.annotations.Nullable;

/**
 * What the text outputs and inputs beside a .save folder say of it.
 *
 * <p>The XML alone cannot show that it belongs to this folder's run: a rerun that saves nothing
 * leaves the earlier results whole, and runs that share an outdir and a prefix overwrite each
 * other. Nor does it record a hybrid's exchange loop, or the run whose density an nscf run read. So
 * the printed run that wrote it, its author, is found by atoms and energy, and is asked.
 */
final class PwEvidence {
  /** In Ry, far above the rounding of the printed energy. */
  private static final double SAME_ENERGY = 1e-6;

  private static final Pattern SPARE =
      Pattern.compile("(?i)templ|(^|[._-])(bak|backup|old|orig|tmpl|tpl)([._-]|$)");

  private static final String KEEP_OUTPUT =
      "Keep pw.x's output in the run's folder, under a name such as scf.out.";

  private final PwFolder place;
  private final PwXml xml;
  private final Structure structure;
  private final List<PwOutput> logs;
  private final List<PwOutput> finished;
  private final @Nullable PwOutput author;
  private final long written;

  /** {@code outputs} are those that may be of this run. */
  PwEvidence(PwFolder place, List<Path> outputs, PwXml xml) throws IOException {
    this.place = place;
    this.xml = xml;
    structure = xml.structure();
    written = xml.writtenAt();
    logs = PwOutput.read(outputs, xml.atFixedDensity());
    finished = logs.stream().filter(PwOutput::done).toList();
    author = last(this::couldHaveWritten).orElse(null);
  }

  /** An exchange loop that fails prints no final energy. */
  private boolean couldHaveWritten(PwOutput log) {
    boolean sameKind = log.selfConsistent() != xml.atFixedDensity();
    return sameKind
        && difference(log).isEmpty()
        && (xml.atFixedDensity() || hasEnergy(log) || (xml.hybrid() && Double.isNaN(log.energy())));
  }

  /** Whether the results are the run's own. Those inside its folder always count as such. */
  static boolean holds(PwFolder place) throws IOException {
    try {
      if (place.away()) {
        new PwEvidence(place, place.ownOutputs(), new PwXml(place.xml())).requireOwnResults();
      }
      return true;
    } catch (RunProblem e) {
      return false;
    }
  }

  private Optional<PwOutput> last(Predicate<PwOutput> wanted) {
    return finished.stream().filter(wanted).reduce((earlier, later) -> later);
  }

  private boolean hasEnergy(PwOutput log) {
    return Math.abs(log.energy() - xml.totalEnergy()) < SAME_ENERGY;
  }

  /** What a printed run and the XML disagree on, if anything. */
  private Optional<String> difference(PwOutput log) {
    if (!log.geometry().endsAt(structure)) {
      return Optional.of("their atoms or cell");
    }
    // The scf run that ends a relaxation has an energy of its own.
    boolean comparable =
        !xml.atFixedDensity()
            && !Double.isNaN(log.energy())
            && (!log.geometry().moved() || xml.relaxes());
    return comparable && !hasEnergy(log) ? Optional.of("their total energy") : Optional.empty();
  }

  /** Throws if the outputs show that the results are another run's. */
  void requireOwnResults() {
    for (PwOutput log : finished) {
      if (log.started() > written && log.selfConsistent()) {
        requireNotReplacedBy(log);
      }
    }
    if (finished.isEmpty() && place.away()) {
      throw RunProblem.incomplete(
          "no text output of pw.x shows that " + place.save() + " is this run's.");
    }
    if (!finished.isEmpty() && last(log -> difference(log).isEmpty()).isEmpty()) {
      PwOutput latest = finished.get(finished.size() - 1);
      throw RunEvidence.disagreement(place.save(), latest.file(), difference(latest).orElseThrow());
    }
  }

  private void requireNotReplacedBy(PwOutput later) {
    if (later.savedIn().isEmpty()) {
      throw new RunProblem(
          Finding.Code.NO_WAVEFUNCTIONS,
          "%s is of a run that saved nothing, and %s is left from an earlier one."
              .formatted(later.file(), place.save()),
          "Rerun it with disk_io='low', the default. If that output is not this run's, move it"
              + " away.");
    }
    if (difference(later).isPresent()
        && (author == null || author.savedIn().equals(later.savedIn()))) {
      throw RunProblem.incomplete(
          place.save() + " is from an earlier run than " + later.file() + ".");
    }
  }

  /** Throws unless every printed loop that the states rest on converged. */
  void requireConverged() {
    if (author != null && author.fault().isPresent()) {
      throw unconverged(author, author.fault().get());
    }
    if (author == null && xml.hybrid()) {
      throw exchangeUnseen();
    }
    PwOutput source = xml.atFixedDensity() ? densitySource().orElse(null) : null;
    if (source == null) {
      return;
    }
    Optional<String> fault =
        source.fault().or(() -> difference(source).map(what -> "was of another structure"));
    if (fault.isPresent()) {
      throw new RunProblem(
          Finding.Code.UNCONVERGED,
          "its density comes from a run that " + fault.get() + "; see " + source.file() + ".",
          "Converge the scf run of this structure, and repeat the nscf run.");
    }
    if (author != null) {
      FixedDensity.requireSameSettings(setup(author), setup(source), source.file());
    }
  }

  private static Run.Setup setup(PwOutput log) {
    return log.summary().setup(List.copyOf(log.valences().keySet()));
  }

  static RunProblem unconverged(PwOutput log, String fault) {
    return new RunProblem(
        Finding.Code.UNCONVERGED,
        "pw.x " + fault + "; see " + log.file() + ".",
        "Rerun or restart it, with a larger electron_maxstep or max_seconds.");
  }

  /** The last self-consistent run before the XML was written, even one that was killed. */
  private Optional<PwOutput> densitySource() {
    return logs.stream()
        .filter(log -> log.selfConsistent() && log.started() <= written)
        .reduce((earlier, later) -> later);
  }

  /** The total energy in eV. A run at fixed density has that of the run before it. */
  OptionalDouble energy() {
    return inElectronVolts(
        xml.atFixedDensity()
            ? densitySource().map(PwOutput::energy).orElse(Double.NaN)
            : xml.totalEnergy());
  }

  static OptionalDouble inElectronVolts(double rydbergs) {
    return Double.isNaN(rydbergs)
        ? OptionalDouble.empty()
        : OptionalDouble.of(rydbergs * Units.HARTREE / 2);
  }

  /** Of the potentials that the run read; none if no output is known to be its own. */
  PrintedSums sums() {
    return author == null ? new PrintedSums() : author.sums();
  }

  /** The valence of each species label. */
  Map<String, Double> valences() {
    var valences = new HashMap<String, Double>();
    logs.forEach(log -> valences.putAll(log.valences()));
    if (author != null) {
      valences.putAll(author.valences());
    }
    return valences;
  }

  /** The checks that could not be made. */
  List<Finding> remarks() {
    if (xml.atFixedDensity() && densitySource().isEmpty()) {
      return List.of(FixedDensity.UNSEEN);
    }
    return author == null
        ? List.of(
            RunEvidence.unverified(
                "no text output shows that the results are this run's.", KEEP_OUTPUT))
        : List.of();
  }

  /**
   * Throws if an input is to replace the results. Copying changes the files' times, so those matter
   * only where another input does fit, and then a template or a backup is not to be run.
   */
  void requireInputsWereRun(List<PwInput> inputs) {
    boolean anyFits = inputs.stream().anyMatch(this::wasRun);
    for (PwInput input : inputs) {
      boolean newer = FileStamp.of(input.file()).modified() > FileStamp.of(place.xml()).modified();
      boolean spare = SPARE.matcher(Listing.nameOf(input.file())).find();
      if (!wasRun(input) && (!anyFits || (newer && !spare))) {
        throw RunEvidence.newerInput(input.file());
      }
    }
  }

  /** Whether an input is of this run, or of a step that led to it. */
  boolean wasRun(PwInput input) {
    // An input that cannot be read shows nothing either way.
    return RunProblem.ifReadable(input::structure).map(this::ledToResults).orElse(true);
  }

  private boolean ledToResults(Structure described) {
    if (!described.elements().equals(structure.elements())) {
      return false;
    }
    Predicate<Structure> same = other -> described.distanceTo(other) < RunEvidence.SAME_PLACE;
    return same.test(structure)
        || xml.startingStructure().filter(same).isPresent()
        || finished.stream()
            .anyMatch(
                log ->
                    log.started() <= written
                        && log.geometry().moved()
                        && log.geometry().startsAt(described));
  }

  private RunProblem exchangeUnseen() {
    return RunEvidence.unproven(
        "no text output shows that the exchange loop behind %s converged, and its XML does not say."
            .formatted(place.save()),
        KEEP_OUTPUT);
  }
}
