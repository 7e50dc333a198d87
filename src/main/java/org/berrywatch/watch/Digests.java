package org.berrywatch.watch;

import java.util.Set;
import java.util.stream.Collectors;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Status;
import org.berrywatch.dft.Finding;
import org.berrywatch.flux.Thresholds;
import org.berrywatch.io.Fingerprint;
import org.berrywatch.report.Text;
import org.jspecify.annotations.Nullable;

/**
 * The digests by which the daemon knows that a result or an alert is nothing new.
 *
 * <p>They are stored, so their text is spelled out here and pinned by a test. A change would send
 * every result and alert again.
 */
final class Digests {
  /** These say how a result came about, and not what it is. */
  private static final Set<Finding.Code> INCIDENTAL =
      Set.of(
          Finding.Code.REMEDY_READY,
          Finding.Code.REMEDY_UNAVAILABLE,
          Finding.Code.SLOW_KERNEL,
          Finding.Code.UNVERIFIED);

  private Digests() {}

  /** What a result says, without when, how fast or from which copy of the files. */
  static String content(ChainResult result) {
    var content = new Fingerprint().add(result.status() + " " + settings(result.provenance()));
    result.runs().forEach(run -> content.add(run.name() + run.fingerprint()));
    content.add(
        result.polarization() == null ? "" : Text.vector(result.polarization().cartesian(), 4));
    if (result.polarization() != null && result.polarization().ownPhase() != null) {
      content.add(Text.vector(result.polarization().ownPhase().cartesian(), 2));
    }
    for (Finding finding : result.findings()) {
      if (!INCIDENTAL.contains(finding.code())) {
        // Free space changes all the time, and compressing a run only changes its files' endings.
        String detail = finding.code() == Finding.Code.DISK_FULL ? "" : finding.message();
        content.add(finding.code() + detail.replaceAll("\\.(gz|GZ|bz2|xz)\\b", ""));
      }
    }
    return content.hex();
  }

  private static String settings(ChainResult.@Nullable Provenance how) {
    if (how == null) {
      return "";
    }
    Thresholds limits = how.thresholds();
    return "Thresholds[minSingularValue="
        + limits.minSingularValue()
        + ", maxEigenphase="
        + limits.maxEigenphase()
        + ", maxStringSlip="
        + limits.maxStringSlip()
        + "] "
        + how.aligned();
  }

  /**
   * A chain alerts again only for another kind of trouble, or when a remedy has been run and has
   * not helped.
   */
  static String signature(ChainResult result) {
    String codes =
        result.errors().stream()
            .map(Finding::code)
            .distinct()
            .sorted()
            .map(Finding.Code::toString)
            .collect(Collectors.joining(", ", " [", "]"));
    return result.status()
        + " "
        + result.source().remedyRound()
        + (result.status() == Status.UNSTABLE ? "" : codes);
  }
}
