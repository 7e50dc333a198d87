package org.berrywatch.report;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Meaning;
import org.berrywatch.chain.PolarizationMethod;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.Finding.Code;

/**
 * How the results and status rows of releases 0.1 to 0.3 are shown. They stay as they were stored,
 * and some of them have a number that today's rules would withhold.
 */
public final class OldResults {
  /** Stands among the codes of such a number. */
  public static final String MARK = "would-be-withheld";

  private static final Set<Code> NOW_WITHHOLDING =
      Set.of(
          Code.NEWER_INPUT,
          Code.NOT_EXTRAPOLATED,
          Code.NOT_LINEAR,
          Code.OWN_PHASE_DIFFERS,
          Code.SHEET_NOT_ISOLATED,
          Code.SLAB_DIPOLE_DIFFERS,
          Code.UNVERIFIED);

  private final Path results;

  /** The tables are written again and again, and each result file is read only once for them. */
  private final Map<StatusFile.Chain, StatusFile.Chain> shown = new ConcurrentHashMap<>();

  public OldResults(Path results) {
    this.results = results;
  }

  /** The row as this release would have stored it. */
  public StatusFile.Chain shown(StatusFile.Chain row) {
    return row.schema() != null ? row : shown.computeIfAbsent(row, this::renewed);
  }

  /** An old row lists its codes without their severities, so those come from its result. */
  private StatusFile.Chain renewed(StatusFile.Chain row) {
    if (row.codes().isEmpty() || !row.waitingFor().isEmpty()) {
      return row.quoted();
    }
    return ResultHistory.read(results.resolve(row.chain()).resolve("result.json"))
        .filter(result -> result.status() == row.status())
        .map(row.quoted()::remarkedAs)
        .orElseGet(row::quoted);
  }

  /** The findings of an old stable result that would withhold its number today. */
  public static List<Finding> withholding(ChainResult result) {
    ChainResult.Polarization p = result.polarization();
    if (result.schema() > 1 || p == null) {
      return List.of();
    }
    boolean flux = result.method() == PolarizationMethod.FLUX;
    return result.findings().stream()
        .filter(
            finding ->
                finding.severity() == Finding.Severity.WARNING
                    ? warningWithholds(finding, p, flux)
                    : flux && noteWithholds(finding, p))
        .toList();
  }

  /** Those releases told some causes apart only in their words, which can no longer change. */
  private static boolean warningWithholds(
      Finding warning, ChainResult.Polarization p, boolean flux) {
    Code code = warning.code();
    String words = warning.message();
    if (code == Code.NO_AUGMENTATION) {
      return !words.contains("augmentation was turned off");
    } else if (code == Code.DIFFERENT_SETTINGS) {
      boolean withinARun =
          Stream.of("its steps ", "fixed density was made", "side step").anyMatch(words::contains);
      boolean ofNames = words.contains("may belong to two chains");
      return withinARun
          || (!ofNames && (p.meaning() != Meaning.SPONTANEOUS || p.response() != null));
    } else if (code == Code.OFF_POLAR_AXIS) {
      return warning.remedy().contains("So small a part");
    } else if (code == Code.NOT_SPONTANEOUS) {
      return words.contains("jumps by half a turn");
    } else if (code == Code.UNSOUND_PHASE) {
      return !flux;
    }
    return NOW_WITHHOLDING.contains(code);
  }

  private static boolean noteWithholds(Finding note, ChainResult.Polarization p) {
    boolean small = p.meaning() == Meaning.DIFFERENCE || p.response() != null;
    return note.code() == Code.UNVERIFIED
        && (note.message().contains("nor that the exchange loop converged")
            || (small && note.message().contains("behind this fixed density")));
  }

  /** The sentence that goes with the mark; empty if the result has none. */
  public static String caution(ChainResult result) {
    List<Finding> causes = withholding(result);
    return causes.isEmpty()
        ? ""
        : """
        Do not quote this number: an earlier release gave it with %s, for which today's rules \
        would withhold it. Compute its chain again.\
        """
            .formatted(PlainText.codes(causes));
  }
}
