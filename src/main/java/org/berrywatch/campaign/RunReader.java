package org.berrywatch.campaign;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.berrywatch.campaign.strategy.Attempt;
import org.berrywatch.campaign.strategy.CrystalRecord;
import org.berrywatch.campaign.strategy.StoredStructure;
import org.berrywatch.dft.Filling;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.discovery.Codes;
import org.berrywatch.discovery.GivenPaths;
import org.berrywatch.discovery.Member;
import org.berrywatch.inputs.Tuning;
import org.berrywatch.jobs.JobState;
import org.berrywatch.jobs.OutputTail;

/**
 * Says how an attempt went. Its outputs decide, and the scheduler's word only explains a failure.
 */
record RunReader(CampaignSetup setup) {
  /** What a shell reports for a program that was ended by SIGKILL, and by SIGTERM. */
  private static final int KILLED = 137;

  private static final int TERMINATED = 143;

  Attempt.Verdict of(CrystalRecord crystal, Attempt attempt, JobState state) throws IOException {
    RunFolder folder = setup.folderOf(crystal, attempt);
    Member run = GivenPaths.ofRuns(List.of(folder.path())).fixed().get(0);
    boolean relaxes = attempt.spec().relaxes();
    Finding fault;
    try {
      Attempt.Verdict verdict = answer(run, relaxes);
      return relaxes
          ? new Attempt.Verdict(verdict.kind(), "", null, null, reached(crystal, attempt, run))
          : verdict;
    } catch (RuntimeException e) {
      fault = RunProblem.of(folder.path(), e).finding();
    }
    if (fault.code() == Finding.Code.METALLIC && !relaxes) {
      return new Attempt.Verdict(
          Attempt.Kind.METAL,
          fault.message(),
          Codes.energies(run).stream().min(Double::compare).orElse(null),
          null,
          null);
    }
    Attempt.Verdict failure = failure(crystal, attempt, folder, state, fault);
    try {
      return relaxes && failure.kind() != Attempt.Kind.CRASHED && run.results() != null
          ? new Attempt.Verdict(
              failure.kind(), failure.detail(), null, null, reached(crystal, attempt, run))
          : failure;
    } catch (RuntimeException noLastStructure) {
      return failure;
    }
  }

  /** A relaxation has to converge, and need be no insulator. */
  private static Attempt.Verdict answer(Member member, boolean relaxes) {
    Optional<Finding> unready = member.unready();
    if (unready.isPresent()) {
      throw new RunProblem(unready.get());
    }
    Run run =
        Codes.named(Objects.requireNonNull(member.code()))
            .read(Objects.requireNonNull(member.results()));
    run.states().wavefunctions().close();
    return new Attempt.Verdict(
        Attempt.Kind.INSULATOR,
        "",
        run.energy().isPresent() ? run.energy().getAsDouble() : null,
        relaxes ? null : Filling.of(run).gap(),
        null);
  }

  private StoredStructure reached(CrystalRecord crystal, Attempt attempt, Member run) {
    return RunInputs.reached(
        crystal,
        attempt,
        Objects.requireNonNull(
            Codes.named(Objects.requireNonNull(run.code()))
                .outline(Objects.requireNonNull(run.results()))
                .structure()));
  }

  private Attempt.Verdict failure(
      CrystalRecord crystal, Attempt attempt, RunFolder folder, JobState listed, Finding fault)
      throws IOException {
    boolean exists = Files.isDirectory(folder.path());
    String ends =
        exists
            ? OutputTail.outputs(folder.path()).stream()
                .map(OutputTail::tail)
                .collect(Collectors.joining("\n"))
            : "";
    String words = exists ? OutputTail.in(folder.path()) : "";
    JobState state = listed.withLog(ends);
    Map<Tuning.Symptom, String> symptoms =
        new TreeMap<>(
            setup
                .template(crystal, attempt.spec())
                // The template has been edited while this ran, and is likely for the same code.
                .orElseGet(() -> setup.template(setup.rules().physics().get(0)))
                .template()
                .dialect()
                .tuning()
                .symptoms());
    for (Map.Entry<Tuning.Symptom, String> symptom : symptoms.entrySet()) {
      Matcher said = Pattern.compile("(?:" + symptom.getValue() + ").*(\\R.*){0,6}").matcher(ends);
      if (said.find()) {
        String quoted =
            said.group()
                .lines()
                .map(String::strip)
                .takeWhile(line -> !line.matches("%+|\\.\\.\\.|"))
                .collect(Collectors.joining(" "));
        return Attempt.Verdict.of(kindOf(symptom.getKey(), attempt), "the code says: " + quoted);
      }
    }
    OptionalInt exit = folder.exitCode();
    if (state.kind() == JobState.Kind.OUT_OF_TIME) {
      // Without a longer limit to give, the same run would only be cut off again.
      return Attempt.Verdict.of(
          setup.limitOf(attempt).isPresent() ? Attempt.Kind.OUT_OF_TIME : Attempt.Kind.CRASHED,
          "it reached its time limit.");
    } else if (state.kind() == JobState.Kind.OUT_OF_MEMORY
        || state.kind() == JobState.Kind.CANCELLED) {
      return Attempt.Verdict.of(
          Attempt.Kind.CRASHED,
          state.kind() == JobState.Kind.CANCELLED
              ? "its job was cancelled."
              : "it reached its memory limit.");
    } else if (exit.orElse(0) == TERMINATED && !state.wasStopped()) {
      return Attempt.Verdict.of(Attempt.Kind.CRASHED, "it was told to end, by the signal TERM.");
    } else if (exit.orElse(0) == KILLED && !state.wasStopped()) {
      return Attempt.Verdict.of(
          Attempt.Kind.KILLED, ("it was killed, and ended with code 137. " + words).strip());
    } else if (exit.isEmpty() || exit.getAsInt() == KILLED || exit.getAsInt() == TERMINATED) {
      return Attempt.Verdict.of(
          Attempt.Kind.LOST, ("its job was killed, or lost its node. " + words).strip());
    }
    return fault.code() == Finding.Code.UNCONVERGED
        ? Attempt.Verdict.of(Attempt.Kind.UNCONVERGED, fault.message())
        : Attempt.Verdict.of(
            Attempt.Kind.CRASHED,
            ("the script ended with code "
                    + exit.getAsInt()
                    + (exit.getAsInt() == 0 ? ", but " + fault.message() : ".")
                    + " "
                    + words)
                .strip());
  }

  private static Attempt.Kind kindOf(Tuning.Symptom symptom, Attempt attempt) {
    return switch (symptom) {
      case METAL -> attempt.spec().relaxes() ? Attempt.Kind.CRASHED : Attempt.Kind.METAL;
      case SOLVER -> Attempt.Kind.SOLVER_FAILED;
      case STOPPED_IN_TIME -> Attempt.Kind.STOPPED_IN_TIME;
      case STILL_MOVING -> Attempt.Kind.STILL_MOVING;
      case ERROR -> Attempt.Kind.CRASHED;
      case UNCONVERGED -> Attempt.Kind.UNCONVERGED;
    };
  }
}
