package org.berrywatch.compute;

import java.nio.file.Path;
import java.util.ArrayList;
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
    var loops = new ArrayList<Printout>();
    var fixed = new ArrayList<Printout>();
    for (Member step : image.eachStep()) {
      boolean own = step.location().equals(withStates.location());
      for (Printout printout : printouts(step)) {
        boolean loop = printout.basis() == Printout.Basis.OWN_LOOP;
        if (own != loop && printout.isOf(run.structure())) {
          (loop ? loops : fixed).add(printout);
        }
      }
    }
    for (Printout loop : loops) {
      for (Printout step : fixed) {
        // A text output and an XML file have other names for some settings.
        if (step.started().isPresent() == loop.started().isPresent()
            && step.started().orElse(0) >= loop.started().orElse(0)
            && step.mayRestOn(loop)) {
          FixedDensity.requireSameSettings(step.run().setup(), loop.sound().setup(), loop.source());
          return run.without(FixedDensity.UNSEEN);
        }
      }
    }
    return run;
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
