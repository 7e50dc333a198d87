package org.berrywatch.campaign;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.berrywatch.campaign.strategy.Attempt;
import org.berrywatch.campaign.strategy.Attempt.Kind;
import org.berrywatch.campaign.strategy.Attempt.Verdict;
import org.berrywatch.campaign.strategy.CrystalPlan;
import org.berrywatch.campaign.strategy.CrystalRecord;
import org.berrywatch.campaign.strategy.StoredStructure;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.Filling;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.discovery.Codes;
import org.berrywatch.discovery.GivenPaths;
import org.berrywatch.discovery.Member;
import org.berrywatch.inputs.TemplateFitter;
import org.berrywatch.inputs.Tuning;
import org.berrywatch.jobs.JobState;
import org.berrywatch.jobs.OutputTail;

/** Says how an attempt went. Its outputs decide, and the scheduler only explains a failure. */
record RunReader(CampaignSetup setup, CrystalRecord crystal, Attempt attempt) {
  /** What a shell reports for a program that was ended by SIGKILL, and by SIGTERM. */
  private static final int KILLED = 137;

  private static final int TERMINATED = 143;

  Verdict verdict(JobState state) throws IOException {
    RunFolder folder = setup.folderOf(crystal, attempt);
    Member run = GivenPaths.ofRuns(List.of(folder.path())).fixed().get(0);
    Finding fault;
    try {
      return RunProblem.reading(folder.path(), () -> answer(run));
    } catch (RunProblem e) {
      fault = e.finding();
    }
    boolean relaxes = attempt.spec().relaxes();
    if (fault.code() == Finding.Code.METALLIC && !relaxes) {
      Double energy = Codes.energies(run).stream().min(Double::compare).orElse(null);
      return new Verdict(Kind.METAL, fault.message(), energy, null, null);
    }
    Verdict failure = failure(folder, state, fault);
    return relaxes && failure.kind() != Kind.CRASHED
        ? RunProblem.ifReadable(() -> failure.reaching(reached(run))).orElse(failure)
        : failure;
  }

  /** A relaxation has to converge, and need be no insulator. */
  private Verdict answer(Member member) throws IOException {
    Optional<Finding> unready = member.unready();
    if (unready.isPresent()) {
      throw new RunProblem(unready.get());
    }
    Run run = member.dftCode().read(member.location());
    run.states().wavefunctions().close();
    if (attempt.spec().relaxes()) {
      return Verdict.of(Kind.INSULATOR, "").reaching(reached(member));
    }
    Double energy = run.energy().isPresent() ? run.energy().getAsDouble() : null;
    return new Verdict(Kind.INSULATOR, "", energy, Filling.of(run).gap(), null);
  }

  /** The structure that a relaxation reached, with its atoms in the crystal's order again. */
  private StoredStructure reached(Member run) throws IOException {
    Structure last =
        run.code() == null || run.results() == null
            ? null
            : run.dftCode().outline(run.results()).structure();
    if (last == null) {
      throw new IOException("it shows no structure");
    }
    // The plan has the order, as the template may have been edited while the relaxation ran.
    CrystalPlan plan = crystal.planOf(attempt.spec());
    List<Integer> order = plan.fit(plan.templateOf(attempt.spec()).orElseThrow()).order();
    var atoms = new ArrayList<>(plan.crystal().structure().atoms());
    for (int i = 0; i < order.size(); i++) {
      atoms.set(order.get(i), atoms.get(order.get(i)).at(last.position(i)));
    }
    return new StoredStructure(last.lattice().vectors(), atoms);
  }

  private Verdict failure(RunFolder folder, JobState listed, Finding fault) throws IOException {
    boolean exists = Files.isDirectory(folder.path());
    List<Path> outputs = exists ? OutputTail.outputs(folder.path()) : List.of();
    String ends = outputs.stream().map(OutputTail::tail).collect(Collectors.joining("\n"));
    String words = exists ? OutputTail.in(folder.path()) : "";
    return symptomIn(ends)
        .orElseGet(() -> endOfJob(listed.withLog(ends), folder.exitCode(), fault, words));
  }

  private Optional<Verdict> symptomIn(String outputs) {
    // If the template was edited while this ran, it is likely still for the same code.
    TemplateFitter fitter =
        setup
            .template(crystal, attempt.spec())
            .orElseGet(() -> setup.template(setup.rules().physics().get(0)));
    for (var symptom : new TreeMap<>(fitter.template().dialect().symptoms()).entrySet()) {
      Matcher said =
          Pattern.compile("(?:" + symptom.getValue() + ").*(\\R.*){0,6}").matcher(outputs);
      if (said.find()) {
        String quoted =
            said.group()
                .lines()
                .map(String::strip)
                .takeWhile(line -> !line.matches("%+|\\.\\.\\.|"))
                .collect(Collectors.joining(" "));
        return Optional.of(Verdict.of(kindOf(symptom.getKey()), "the code says: " + quoted));
      }
    }
    return Optional.empty();
  }

  private Verdict endOfJob(JobState state, OptionalInt exit, Finding fault, String words) {
    int code = exit.orElse(0);
    if (state.kind() == JobState.Kind.OUT_OF_TIME) {
      // Without a longer limit to give, the same run would only be cut off again.
      Kind kind = setup.limitOf(attempt).isPresent() ? Kind.OUT_OF_TIME : Kind.CRASHED;
      return Verdict.of(kind, "it reached its time limit.");
    } else if (state.kind() == JobState.Kind.OUT_OF_MEMORY) {
      return Verdict.of(Kind.CRASHED, "it reached its memory limit.");
    } else if (state.kind() == JobState.Kind.CANCELLED) {
      return Verdict.of(Kind.CRASHED, "its job was cancelled.");
    } else if (code == TERMINATED && !state.wasStopped()) {
      return Verdict.of(Kind.CRASHED, "it was told to end, by the signal TERM.");
    } else if (code == KILLED && !state.wasStopped()) {
      return Verdict.of(Kind.KILLED, ("it was killed, and ended with code 137. " + words).strip());
    } else if (exit.isEmpty() || code == KILLED || code == TERMINATED) {
      return Verdict.of(Kind.LOST, ("its job was killed, or lost its node. " + words).strip());
    } else if (fault.code() == Finding.Code.UNCONVERGED) {
      return Verdict.of(Kind.UNCONVERGED, fault.message());
    }
    String ended =
        "the script ended with code " + code + (code == 0 ? ", but " + fault.message() : ".");
    return Verdict.of(Kind.CRASHED, (ended + " " + words).strip());
  }

  private Kind kindOf(Tuning.Symptom symptom) {
    return switch (symptom) {
      case METAL -> attempt.spec().relaxes() ? Kind.CRASHED : Kind.METAL;
      case SOLVER -> Kind.SOLVER_FAILED;
      case STOPPED_IN_TIME -> Kind.STOPPED_IN_TIME;
      case STILL_MOVING -> Kind.STILL_MOVING;
      case ERROR -> Kind.CRASHED;
      case UNCONVERGED -> Kind.UNCONVERGED;
    };
  }
}
