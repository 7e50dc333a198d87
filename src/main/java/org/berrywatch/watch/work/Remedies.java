package org.berrywatch.watch.work;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.GivenPaths;
import org.berrywatch.discovery.Member;
import org.berrywatch.discovery.RemedyFolder;
import org.berrywatch.io.ErrorText;
import org.berrywatch.io.Listing;
import org.berrywatch.jobs.RemedyJobs;
import org.berrywatch.jobs.Scheduler;
import org.berrywatch.jobs.SchedulerUnavailable;
import org.berrywatch.plan.Remedy;
import org.berrywatch.settings.Configuration;
import org.berrywatch.settings.Settings;
import org.berrywatch.settings.SettingsError;
import org.berrywatch.watch.state.ChainState;
import org.berrywatch.watch.state.MachineTroubles;
import org.berrywatch.watch.state.StateStore;

/**
 * Writes the inputs that should mend an unstable chain and, if the user has asked for it, submits
 * them.
 */
public record Remedies(Configuration configuration, StateStore store, Clock clock) {

  /** Adds the finding that says where the remedy is, or why there is none. */
  public Outcome.Computed prepare(Outcome.Computed unstable) {
    ChainResult result = unstable.result();
    Finding note;
    try {
      note = write(result, unstable.candidate());
    } catch (IOException | UncheckedIOException | RunProblem | SettingsError e) {
      note = notWritten(e);
    } catch (RuntimeException bug) {
      // The alert on the unstable result has to go out even so.
      Retries.logBug(bug);
      note = notWritten(bug);
    }
    ChainResult noted = result.recorded(unstable.files(), List.of(note));
    return new Outcome.Computed(unstable.candidate(), unstable.files(), noted, null);
  }

  private Finding write(ChainResult result, Candidate candidate) throws IOException {
    Remedy remedy = Remedy.of(result, candidate);
    for (Path place : configuration.remedyPlaces(result.chain())) {
      configuration.requireUnwatched(place);
    }
    Path folder = remedy.writeIn(configuration.results().resolve(result.chain()), candidate);
    String next =
        """
        Copy that folder into %s, or leave it where it is, and run each folder in it. The alert \
        then resolves by itself.\
        """
            .formatted(candidate.folder());
    Path work = configuration.work().map(root -> root.resolve(result.chain())).orElse(null);
    int budget = configuration.settings().remedy().budget();
    if (work != null
        && (remedy.isIn(work, candidate)
            || runsIn(work).size() + remedy.folders().runs().size() <= budget)) {
      next =
          "berrywatch is submitting them in %s. The alert resolves by itself when they finish."
              .formatted(remedy.writeIn(work, candidate));
    } else if (work != null) {
      next =
          "They would exceed remedy.budget (%s runs), so they were not submitted. %s"
              .formatted(budget, next);
    }
    return Finding.note(
        Finding.Code.REMEDY_READY,
        "Inputs for " + remedy.description() + " are in " + folder + ".",
        (next + " " + String.join(" ", remedy.folders().advice())).strip());
  }

  /**
   * Submits the runs that have not been, of every chain whose alert is firing, and alerts on a job
   * that fails.
   */
  public void submit() {
    Path work = configuration.work().orElse(null);
    if (work == null) {
      return;
    }
    try {
      var runs = new ArrayList<Path>();
      for (ChainState state : store.all().values()) {
        if (state.firing(ChainState.Cause.VERDICT).isPresent() && !store.others().have(state)) {
          runs.addAll(runsIn(work.resolve(state.name())));
        }
      }
      Settings settings = configuration.settings();
      Scheduler scheduler =
          Scheduler.of(settings.remedy().scheduler(), settings, configuration.childEnvironment());
      Path template = configuration.path(settings.remedy().template());
      runs.removeIf(run -> !isOpen(run));
      report(
          new RemedyJobs(scheduler, settings.slurm().jobs(), template)
              .submit(runs, clock.instant().minus(settings.slurm().grace())));
      store.troubles().end(work);
    } catch (SchedulerUnavailable e) {
      store.troubles().suspect(MachineTroubles.SCHEDULER, work, unanswered(e));
    } catch (IOException e) {
      if (!Scheduler.willPass(e)) {
        store.troubles().suspect(work.toString(), work, notSubmitted(e));
      }
    }
  }

  /** One alert for each remedy, however many of its runs failed. */
  private void report(Map<Path, String> endings) {
    var failing = new HashSet<String>();
    for (Map.Entry<Path, String> run : endings.entrySet()) {
      Path remedy = Listing.parentOf(run.getKey());
      if (failing.add(remedy.toString())) {
        store.troubles().raise(remedy, jobFailed(run.getKey(), run.getValue()));
      }
    }
    store.troubles().all().values().stream()
        .filter(trouble -> trouble.finding().code() == Finding.Code.REMEDY_FAILED)
        .map(MachineTroubles.Trouble::subject)
        .filter(remedy -> !failing.contains(remedy))
        .forEach(store.troubles()::end);
  }

  /**
   * Whether a run is still berrywatch's to see to. A job would overwrite the output of one that the
   * user has started by hand.
   */
  private boolean isOpen(Path run) {
    Member member = GivenPaths.ofRuns(List.of(run)).fixed().get(0);
    return RemedyJobs.isSubmitted(run) ? member.unready().isPresent() : member.results() == null;
  }

  /** The run folders that berrywatch wrote there, and none that the user added. */
  private static List<Path> runsIn(Path place) throws IOException {
    var runs = new ArrayList<Path>();
    for (String name : RemedyFolder.namesIn(place)) {
      Path remedy = place.resolve(name);
      if (RemedyFolder.isLabelled(remedy)) {
        Listing.names(remedy).stream()
            .filter(Remedy::isRunName)
            .map(remedy::resolve)
            .filter(run -> Files.isDirectory(run, LinkOption.NOFOLLOW_LINKS))
            .forEach(runs::add);
      }
    }
    return runs;
  }

  private static Finding notWritten(Exception cause) {
    return Finding.note(
        Finding.Code.REMEDY_UNAVAILABLE,
        "The remedy's inputs were not written: " + ErrorText.describe(cause),
        cause instanceof RunProblem problem
            ? problem.finding().remedy()
            : "Make them with 'berrywatch plan'.");
  }

  private static Finding unanswered(IOException cause) {
    return Finding.error(
        Finding.Code.REMEDY_UNAVAILABLE,
        "The scheduler does not say how the remedies' jobs are: " + ErrorText.describe(cause) + ".",
        "Check that squeue answers. It is tried again at every poll.");
  }

  private static Finding notSubmitted(IOException cause) {
    return Finding.error(
        Finding.Code.REMEDY_UNAVAILABLE,
        "A remedy cannot be submitted: " + ErrorText.describe(cause) + ".",
        "Check remedy.template with sbatch --test-only. It is tried again at every poll.");
  }

  private static Finding jobFailed(Path run, String ending) {
    return Finding.error(
        Finding.Code.REMEDY_FAILED,
        "The job in " + run + " left no finished run: " + ending,
        """
        Mend remedy.template, and delete %s and job.sh beside it to have it submitted again. Or \
        run it by hand.\
        """
            .formatted(run.resolve(RemedyJobs.MARK)));
  }
}
