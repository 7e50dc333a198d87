package org.berrywatch.watch.state;

import java.util.Set;
import java.util.stream.Collectors;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Status;
import org.berrywatch.dft.Finding;
import org.berrywatch.flux.Thresholds;
import org.berrywatch.io.Fingerprint;
import org.berrywatch.report.PlainText;
import org.jspecify.annotations.Nullable;

/**
 * The digests by which the daemon knows that a result or an alert is nothing new.
 *
 * <p>They are stored, so their text is spelled out here and pinned by a test. A change would send
 * every result and alert again.
 */
public final class Digests {
  /** Releases up to 0.3 gave these only as warnings, so they are part of the stored digests. */
  private static final Set<Finding.Code> ONCE_WARNINGS =
      Set.of(
          Finding.Code.COARSE_STRINGS,
          Finding.Code.DIFFERENT_SETTINGS,
          Finding.Code.NO_AUGMENTATION,
          Finding.Code.OFF_POLAR_AXIS,
          Finding.Code.PARTIAL_OCCUPATION,
          Finding.Code.SLAB_DIPOLE_DIFFERS);

  private Digests() {}

  /**
   * What a result says, in numbers and codes: without its wording and its notes, and without when
   * or from which copy of the files. Its number is the one on the mesh, which every release has
   * had.
   */
  public static String content(ChainResult result) {
    var content = new Fingerprint().add(result.status() + " " + settings(result.provenance()));
    result.runs().forEach(run -> content.add(run.name() + run.fingerprint()));
    var number = result.polarization();
    content.add(number == null ? "" : PlainText.vector(number.onMesh().cartesian(), 4));
    if (number != null && number.ownPhase() != null) {
      content.add(PlainText.vector(number.ownPhase().cartesian(), 2));
    }
    result.findings().stream()
        .filter(f -> f.severity() != Finding.Severity.NOTE || ONCE_WARNINGS.contains(f.code()))
        .filter(finding -> finding.code() != Finding.Code.OUTDATED)
        .map(finding -> finding.code().toString())
        .distinct()
        .sorted()
        .forEach(content::add);
    return content.hex();
  }

  private static String settings(ChainResult.@Nullable Provenance how) {
    if (how == null) {
      return "";
    }
    Thresholds limits = how.thresholds();
    return "Thresholds[minSingularValue=%s, maxEigenphase=%s, maxStringSlip=%s] %s"
        .formatted(
            limits.minSingularValue(),
            limits.maxEigenphase(),
            limits.maxStringSlip(),
            how.aligned());
  }

  /**
   * A chain alerts again only for another kind of trouble, or when a remedy has been run and has
   * not helped.
   */
  public static String signature(ChainResult result) {
    String codes =
        result.errors().stream()
            .map(Finding::code)
            .distinct()
            .sorted()
            .map(Finding.Code::toString)
            .collect(Collectors.joining(", ", " [", "]"));
    String kind = result.status() + " " + result.source().remedyRound();
    return result.status() == Status.UNSTABLE ? kind : kind + codes;
  }
}
