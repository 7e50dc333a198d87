package org.berrywatch.watch;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.berrywatch.chain.Candidate;
import org.berrywatch.chain.ChainFinder;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Codes;
import org.berrywatch.chain.RemedyFolder;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.io.Faults;
import org.berrywatch.io.Listing;
import org.berrywatch.jobs.DftSubmitter;
import org.berrywatch.jobs.Programs;
import org.berrywatch.jobs.Slurm;
import org.berrywatch.plan.Remedy;
import org.berrywatch.settings.Configuration;
import org.berrywatch.settings.Settings;

/**
 * Writes the inputs that should mend an unstable chain and, if the user has asked for it, submits
 * them.
 */
record Remedies(Configuration configuration, Codes codes) {
  /** Where a chain's remedy folders may lie, beside its own folder. */
  List<Path> places(String chain) {
    return Stream.concat(Stream.of(configuration.results()), configuration.work().stream())
        .map(folder -> folder.resolve(chain))
        .toList();
  }

  /** The findings that say where the remedy is, or why there is none. */
  List<Finding> prepare(ChainResult result, Candidate candidate) {
    try {
      Remedy remedy = Remedy.of(result, candidate, codes);
      for (Path place : places(result.chain())) {
        configuration.requireUnwatched(place);
      }
      Path folder = remedy.writeIn(configuration.results().resolve(result.chain()), candidate);
      String next =
          "Copy that folder into "
              + candidate.folder()
              + ", or leave it where it is, and run each folder in it. The alert then resolves by"
              + " itself.";
      Optional<Path> work = configuration.work().map(root -> root.resolve(result.chain()));
      if (work.isPresent()) {
        int budget = configuration.settings().remedy().budget();
        boolean affordable =
            remedy.isIn(work.get(), candidate)
                || runsIn(work.get()).size() + remedy.folders().runs().size() <= budget;
        next =
            affordable
                ? "berrywatch is submitting them in "
                    + remedy.writeIn(work.get(), candidate)
                    + ". The alert resolves by itself when they finish."
                : "They would exceed remedy.budget ("
                    + budget
                    + " runs), so they were not submitted. "
                    + next;
      }
      return List.of(
          Finding.note(
              Finding.Code.REMEDY_READY,
              "Inputs for " + remedy.description() + " are in " + folder + ".",
              (next + " " + String.join(" ", remedy.folders().advice())).strip()));
    } catch (IOException | RuntimeException e) {
      return List.of(
          Finding.note(
              Finding.Code.REMEDY_UNAVAILABLE,
              "The remedy's inputs were not written: " + Faults.describe(e),
              e instanceof RunProblem problem
                  ? problem.finding().remedy()
                  : "Make them with 'berrywatch plan'."));
    }
  }

  /** Submits what has not been submitted for these chains. */
  void submit(List<String> chains) throws IOException {
    Optional<Path> work = configuration.work();
    if (work.isPresent()) {
      var runs = new ArrayList<Path>();
      for (String chain : chains) {
        runs.addAll(runsIn(work.get().resolve(chain)));
      }
      Settings settings = configuration.settings();
      new DftSubmitter(
              new Slurm(new Programs(configuration.childEnvironment()), settings.slurm()),
              configuration.path(settings.remedy().template()))
          .submit(runs.stream().filter(this::isUnstarted).toList());
    }
  }

  /** A job would overwrite the output of a run that the user has started by hand. */
  private boolean isUnstarted(Path run) {
    return ChainFinder.ofRuns(List.of(run), codes).fixed().get(0).results() == null;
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
}
