package org.berrywatch.cli;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.PolarizationMethod;
import org.berrywatch.compute.Computation;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.GivenPaths;
import org.berrywatch.flux.Thresholds;
import org.berrywatch.io.Json;
import org.berrywatch.linalg.Kernel;
import org.berrywatch.report.ChainReport;
import org.berrywatch.report.PathTable;
import org.berrywatch.report.PlainText;
import org.berrywatch.settings.SettingsError;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "compute",
    description = "Compute one chain now: its folder, or its run folders from nonpolar to polar.",
    sortOptions = false)
final class ComputeCommand extends BaseCommand {
  @Parameters(
      paramLabel = "PATH",
      arity = "1..*",
      description = "A chain folder, or run folders in order.")
  private List<Path> paths = List.of();

  @Option(names = "--json", description = "Print the result as one JSON object.")
  private boolean json;

  @Option(names = "--report", paramLabel = "FILE", description = "Also write the HTML report.")
  private @Nullable Path report;

  @Option(
      names = "--csv",
      paramLabel = "FILE",
      description = "Also write each run's formal polarization and energy.")
  private @Nullable Path csv;

  @Option(
      names = "--method",
      paramLabel = "flux|phases",
      description =
          "From the wavefunctions, or from the Berry phases that the code printed (default: the"
              + " flux, if every run has wavefunctions).")
  private @Nullable PolarizationMethod method;

  @Option(
      names = "--from-opposite",
      description = "Use no nonpolar run: start from the first run's own reversed image.")
  private boolean fromOpposite;

  @Option(names = "--no-align", description = "Take origins and atom order as they are.")
  private boolean noAlign;

  @Option(names = "--no-augment", description = "Leave out the ultrasoft or PAW term.")
  private boolean noAugment;

  @Option(names = "--no-extrapolate", description = "Leave out the limit of dense strings.")
  private boolean noExtrapolate;

  @Mixin private ResourceOptions resources = new ResourceOptions();

  @Option(names = "--portable", description = "Use the Java kernel in place of OpenBLAS.")
  private boolean portable;

  @Option(
      names = "--min-singular-value",
      paramLabel = "X",
      description = "Least overlap of a link (default: 0.15).")
  private double minSingularValue = Thresholds.DEFAULT.minSingularValue();

  @Option(
      names = "--max-eigenphase",
      paramLabel = "X",
      description = "Largest eigenphase in radians (default: 2.8).")
  private double maxEigenphase = Thresholds.DEFAULT.maxEigenphase();

  @Option(
      names = "--max-string-slip",
      paramLabel = "X",
      description = "Largest jump between strings in turns (default: 0.5).")
  private double maxStringSlip = Thresholds.DEFAULT.maxStringSlip();

  /** How the daemon calls it: PATH is then a file that describes the candidate. */
  @Option(names = "--job", hidden = true)
  private @Nullable String job;

  /** A daemon that is killed cannot stop its child, but its end of the pipe closes. */
  @Option(names = "--until-input-closes", hidden = true)
  private boolean tethered;

  @Override
  public Integer call() throws IOException {
    requireExisting(paths);
    requireReplaceable(report, ChainReport.FILE, "report", "--report");
    requireReplaceable(csv, PathTable.FILE, "table", "--csv");
    Thresholds thresholds;
    try {
      thresholds = new Thresholds(minSingularValue, maxEigenphase, maxStringSlip);
    } catch (IllegalArgumentException e) {
      throw new SettingsError(String.valueOf(e.getMessage()));
    }
    if (tethered) {
      tether();
    }
    Candidate candidate = candidate();
    String name = job != null ? job : GivenPaths.nameOf(paths, candidate);
    ChainResult result;
    try (var bar = new ProgressBar(err())) {
      var computation =
          new Computation(
              !noAlign,
              !noAugment,
              thresholds,
              resources.threads(),
              resources.memory(),
              portable ? Kernel::portable : Kernel::best,
              bar,
              Clock.systemUTC(),
              !noExtrapolate);
      result =
          method == null
              ? computation.of(name, candidate)
              : computation.of(name, candidate, method);
    }
    out().print(json ? Json.indented(result) : PlainText.of(result));
    if (report != null) {
      ChainReport.FILE.write(report, ChainReport.html(result));
    }
    if (csv != null) {
      PathTable.FILE.write(csv, PathTable.csv(result));
    }
    return result.status().exitCode();
  }

  private Candidate candidate() throws IOException {
    if (job != null) {
      return Json.read(paths.get(0), Candidate.class);
    }
    try {
      return GivenPaths.chain(paths, fromOpposite);
    } catch (IllegalArgumentException e) {
      throw new SettingsError(String.valueOf(e.getMessage()));
    }
  }

  private static void tether() {
    var watch =
        new Thread(
            () -> {
              try {
                System.in.transferTo(OutputStream.nullOutputStream());
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              } finally {
                Runtime.getRuntime().halt(Main.INTERNAL_ERROR);
              }
            });
    watch.setDaemon(true);
    watch.start();
  }
}
