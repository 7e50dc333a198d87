package org.berrywatch.codes.qe;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import org.berrywatch.codes.qe.upf.PrintedSums;
import org.berrywatch.io.Lines;
import org.berrywatch.io.Numbers;
import org.jspecify.annotations.Nullable;

/** What one run of pw.x printed. An output file holds several if they were appended to it. */
final class PwOutput {
  private static final int MAX_RUNS = 1000;

  /** The accuracy is printed with eight decimals, and the threshold with two digits. */
  private static final double PRINTED_ACCURACY = 1e-8;

  private final Path file;
  private final long started;
  private final @Nullable PwSummary summary;
  private final PwPrintedGeometry geometry = new PwPrintedGeometry();
  private final Map<String, Double> valences = new LinkedHashMap<>();
  private final PrintedSums sums = new PrintedSums();
  private boolean inSpecies;
  private String savedIn = "";
  private double energy = Double.NaN;
  private double threshold = Double.NaN;
  private double accuracy = Double.NaN;
  private boolean selfConsistent;
  private boolean loopConverged;
  private boolean hybrid;
  private boolean exchangeConverged;
  private boolean relaxed;
  private boolean stopped;
  private boolean done;

  private PwOutput(Path file, String banner, boolean withSummary) {
    this.file = file;
    started = PwClock.seconds(banner).orElse(Long.MIN_VALUE);
    summary = withSummary ? new PwSummary(banner) : null;
  }

  /**
   * The runs in these outputs, in the order in which they started. A {@link #summary} means reading
   * every eigenvalue, which a run with an XML file does not need.
   */
  static List<PwOutput> read(List<Path> outputs, boolean withSummary) throws IOException {
    var logs = new ArrayList<PwOutput>();
    for (Path output : outputs) {
      var runs = new ArrayDeque<PwOutput>();
      Lines.each(
          output,
          line -> {
            if (line.contains(PwOutputFiles.BANNER)) {
              runs.addLast(new PwOutput(output, line, withSummary));
              if (runs.size() > MAX_RUNS) {
                runs.removeFirst();
              }
            } else if (!runs.isEmpty()) {
              runs.getLast().take(line.strip());
            }
          });
      logs.addAll(runs);
    }
    logs.sort(Comparator.comparingLong(log -> log.started));
    return logs;
  }

  private void take(String line) {
    sums.take(line);
    if (summary != null) {
      summary.take(line);
    }
    if (inSpecies && !line.isEmpty()) {
      List<String> words = Numbers.words(line);
      if (words.size() > 1 && Numbers.decimals(words.get(1)).length == 1) {
        valences.put(words.get(0), Numbers.decimals(words.get(1))[0]);
      }
    }
    inSpecies = (inSpecies && !line.isEmpty()) || line.startsWith("atomic species   valence");
    // Most lines are eigenvalues and other numbers.
    if (!geometry.take(line)
        && !line.isEmpty()
        && (Character.isLetter(line.charAt(0)) || line.charAt(0) == '!')) {
      takeStatement(line);
    }
  }

  private void takeStatement(String line) {
    if (line.startsWith("iteration #") || line.startsWith("Self-consistent Calculation")) {
      selfConsistent = true;
      loopConverged = false;
      exchangeConverged = false;
      energy = Double.NaN;
    } else if (line.startsWith("estimated scf accuracy")) {
      accuracy = last(line);
    } else if (line.startsWith("convergence has been achieved")) {
      loopConverged = true;
    } else if (line.startsWith("!") && line.contains("total energy")) {
      energy = last(line);
    } else if (line.startsWith("scf convergence threshold")
        || line.startsWith("convergence threshold")) {
      threshold = Double.isNaN(threshold) ? last(line) : threshold;
    } else if (line.startsWith("EXX: now go back") || line.startsWith("EXX convergence NOT")) {
      hybrid = true;
      exchangeConverged = false;
      energy = Double.NaN;
    } else if (line.startsWith("EXX self-consistency reached")) {
      exchangeConverged = true;
    } else if (line.startsWith("bfgs converged") || line.contains("convergence achieved")) {
      relaxed = true;
    } else if (line.startsWith("Maximum CPU time exceeded")
        || line.startsWith("Program stopped by user")) {
      stopped = true;
    } else if (line.startsWith("JOB DONE")) {
      done = true;
    } else if (line.startsWith("Writing")) {
      Matcher writes = PwOutputFiles.WRITES.matcher(line);
      savedIn = writes.find() ? writes.group(1) : savedIn;
    }
  }

  PrintedSums sums() {
    return sums;
  }

  private static double last(String line) {
    double[] numbers = Numbers.decimals(line);
    return numbers.length == 0 ? Double.NaN : numbers[numbers.length - 1];
  }

  /** Says which of its loops did not converge. A loop counts as converged only if it says so. */
  Optional<String> fault() {
    if (stopped) {
      return Optional.of("was stopped, or ran out of time");
    }
    // With scf_must_converge off, a loop that runs out of steps claims to have converged.
    if (selfConsistent
        && (!loopConverged || (!hybrid && accuracy > 1.1 * threshold + PRINTED_ACCURACY))) {
      return Optional.of("did not converge in its self-consistent loop");
    }
    if (hybrid && !exchangeConverged) {
      return Optional.of("did not converge in its exchange loop");
    }
    return geometry.moved() && !relaxed
        ? Optional.of("ended with its atoms still moving")
        : Optional.empty();
  }

  Path file() {
    return file;
  }

  /** In seconds by {@link PwClock}; the smallest long if the banner gives no time. */
  long started() {
    return started;
  }

  boolean done() {
    return done;
  }

  /** False for a run at fixed density. */
  boolean selfConsistent() {
    return selfConsistent;
  }

  /** The .save folder as pw.x named it; empty if it saved nothing. */
  String savedIn() {
    return savedIn;
  }

  /** In Ry; not a number if its last loop did not end. */
  double energy() {
    return energy;
  }

  PwPrintedGeometry geometry() {
    return geometry;
  }

  Map<String, Double> valences() {
    return valences;
  }

  PwSummary summary() {
    return Objects.requireNonNull(summary);
  }
}
