package org.berrywatch.compute;

import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiFunction;
import org.berrywatch.codes.OutputRuns;
import org.berrywatch.compute.path.NamedRun;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.FixedDensity;
import org.berrywatch.dft.Printout;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.discovery.Codes;
import org.berrywatch.discovery.Member;

/**
 * States at a fixed density whose self-consistent run their reader did not find.
 *
 * @param outputs reads one output, and throws a {@link RunProblem} if that cannot be done
 */
record UnseenDensities(Member image, BiFunction<OutputRuns, Path, List<Printout>> outputs) {
  /**
   * Looks for that run among the image's other steps, since people copy a density from one folder
   * to the next. Throws if the run is there and is not sound.
   */
  Run sought(Member withStates, Run run) {
    if (!run.remarks().contains(FixedDensity.UNSEEN)) {
      return run;
    }
    List<Member> steps = image.eachStep();
    List<Printout> fixed =
        steps.stream()
            .filter(step -> step.location().equals(withStates.location()))
            .flatMap(step -> printouts(step).stream())
            .filter(own -> own.basis() != Printout.Basis.OWN_LOOP && own.isOf(run.structure()))
            .toList();
    for (Member step : steps) {
      if (step.location().equals(withStates.location())) {
        continue;
      }
      for (Printout loop : latestFirst(step)) {
        for (Printout own : fixed) {
          if (loop.isOf(run.structure()) && mayFollow(own, loop)) {
            FixedDensity.requireSameSettings(
                own.run().setup(), loop.sound().setup(), loop.source());
            return run.without(FixedDensity.UNSEEN);
          }
        }
      }
    }
    return run;
  }

  /** A step's self-consistent runs. Each replaced the density of those before it. */
  private List<Printout> latestFirst(Member step) {
    return printouts(step).stream()
        .filter(printout -> printout.basis() == Printout.Basis.OWN_LOOP)
        .sorted(
            Comparator.comparingLong((Printout loop) -> loop.started().orElse(0))
                .thenComparing(loop -> loop.fault() == null)
                .reversed())
        .toList();
  }

  private static boolean mayFollow(Printout step, Printout loop) {
    // A text output and an XML file have other names for some settings.
    return step.started().isPresent() == loop.started().isPresent()
        && step.started().orElse(0) >= loop.started().orElse(0)
        && step.mayRestOn(loop);
  }

  /** An output that cannot be read vouches for nothing. */
  private List<Printout> printouts(Member step) {
    OutputRuns reader = Codes.outputsOf(image.codeOf(step));
    return RunProblem.ifReadable(() -> image.outputsOf(step)).orElse(List.of()).stream()
        .flatMap(file -> RunProblem.ifReadable(() -> outputs.apply(reader, file)).stream())
        .flatMap(List::stream)
        .toList();
  }

  /**
   * For a difference or a response. Those are small, so the error of one unconverged density can be
   * a third of them.
   */
  static void requireNone(List<NamedRun> runs) {
    List<String> names =
        runs.stream()
            .filter(run -> run.run().remarks().contains(FixedDensity.UNSEEN))
            .map(NamedRun::name)
            .toList();
    if (!names.isEmpty()) {
      throw new RunProblem(unseen().about(names));
    }
  }

  private static Finding unseen() {
    return Finding.error(
        Finding.Code.UNVERIFIED,
        "no output shows that the run behind this fixed density converged, and a difference or a"
            + " response cannot be given without that.",
        FixedDensity.UNSEEN.remedy() + " Or use a self-consistent run.");
  }
}
