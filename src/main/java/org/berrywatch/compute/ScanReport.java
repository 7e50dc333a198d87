package org.berrywatch.compute;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.berrywatch.chain.PolarizationMethod;
import org.berrywatch.compute.path.AtomPath;
import org.berrywatch.compute.phases.PhaseMethod;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.ChainFinder;
import org.berrywatch.discovery.ChainGuess;
import org.berrywatch.discovery.Folder;
import org.berrywatch.discovery.IgnoredFolders;
import org.berrywatch.discovery.Manifest;
import org.berrywatch.discovery.Member;
import org.berrywatch.discovery.Outlines;
import org.berrywatch.discovery.Role;
import org.berrywatch.io.Listing;

/**
 * What {@code watch} would make of some folders: the output of {@code scan --json}.
 *
 * @param leftOut each run that is in no chain
 */
public record ScanReport(List<Chain> chains, List<LeftOut> leftOut) {
  /**
   * A chain that would be taken.
   *
   * @param runs in order, once all can be read
   * @param remark why it would wait or be rejected; empty if it would be computed
   */
  public record Chain(
      String folder, String group, boolean guessed, List<String> runs, String remark) {}

  /**
   * Runs that are left out for one reason.
   *
   * @param manifest the text of a chain.yaml in {@code folder} that would take them; empty if no
   *     order is known to fit
   */
  public record LeftOut(String folder, List<String> runs, String reason, String manifest) {}

  public static ScanReport of(List<Path> roots, IgnoredFolders ignored) {
    var report = new ScanReport(new ArrayList<>(), new ArrayList<>());
    var outlines = Outlines.forOneLook();
    var earlier = new ArrayList<ChainFinder>();
    for (Path root : roots) {
      var folder = new Folder(root, ignored);
      folder.refresh(resting -> false);
      var finder = new ChainFinder(folder, outlines);
      finder.chainsBeyond(earlier).forEach(chain -> report.add(chain, outlines));
      earlier.add(finder);
      for (ChainFinder.LeftOut run : finder.leftOut()) {
        String parent = Listing.parentOf(run.path()).toString();
        List<String> name = List.of(Listing.nameOf(run.path()));
        report.leftOut.add(new LeftOut(parent, name, run.reason(), ""));
      }
    }
    report.chains.sort(Comparator.comparing(Chain::folder));
    report.leftOut.sort(Comparator.comparing(LeftOut::folder));
    return report;
  }

  private void add(Candidate chain, Outlines outlines) {
    String folder = chain.folder().toString();
    List<String> names = chain.members().stream().map(Member::name).toList();
    Optional<String> doubt = ChainGuess.doubt(chain, outlines);
    if (doubt.isPresent()) {
      List<String> order = ChainGuess.likelyOrder(chain, outlines);
      leftOut.add(
          new LeftOut(folder, names, doubt.get(), order.isEmpty() ? "" : Manifest.text(order)));
      return;
    }
    // Only where a run may yet be left out is it worth opening the runs.
    if (!chain.guessed()
        && chain.floating().stream().noneMatch(run -> run.role() == Role.UNKNOWN)) {
      Stream<Finding> obstacles =
          Stream.concat(chain.awaited().stream(), chain.findings().stream());
      chains.add(
          new Chain(folder, chain.group(), false, chain.namesAlongPath(), firstError(obstacles)));
      return;
    }
    PolarizationMethod method = RunCache.methodFor(chain);
    try (var cache = new RunCache(method)) {
      OrderedRuns ordered = OrderedRuns.of(chain, cache, chain.align());
      String error = firstError(ordered.findings().stream());
      List<String> order = ordered.blocked() ? chain.namesAlongPath() : ordered.names();
      if (chain.guessed() && ordered.blocked()) {
        leftOut.add(new LeftOut(folder, names, error, ""));
        return;
      }
      String open =
          chain.guessed() && method == PolarizationMethod.PHASES ? openBranch(ordered, chain) : "";
      if (!open.isEmpty()) {
        leftOut.add(new LeftOut(folder, names, open, Manifest.text(order)));
        return;
      }
      chains.add(new Chain(folder, chain.group(), chain.guessed(), order, error));
      ordered
          .skipped()
          .forEach((name, reason) -> leftOut.add(new LeftOut(folder, List.of(name), reason, "")));
    }
  }

  /** The daemon takes a guess that rests on printed phases only if they give a number. */
  private static String openBranch(OrderedRuns ordered, Candidate chain) {
    try {
      AtomPath path = AtomPath.of(ordered.runs(), chain.align());
      return firstError(PhaseMethod.measure(path).instabilities().stream());
    } catch (RunProblem e) {
      return e.finding().message();
    }
  }

  private static String firstError(Stream<Finding> findings) {
    return findings
        .filter(f -> f.severity() == Finding.Severity.ERROR)
        .map(Finding::message)
        .findFirst()
        .orElse("");
  }
}
