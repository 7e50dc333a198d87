package org.berrywatch.cli;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import org.berrywatch.bench.BareProducts;
import org.berrywatch.bench.GaussianCrystal;
import org.berrywatch.bench.SyntheticRuns;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.compute.Computation;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.KMesh;
import org.berrywatch.discovery.GivenPaths;
import org.berrywatch.flux.Thresholds;
import org.berrywatch.io.ErrorText;
import org.berrywatch.io.TemporaryFolder;
import org.berrywatch.linalg.Kernel;
import org.berrywatch.report.PlainText;
import org.berrywatch.settings.SettingsError;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "bench",
    description =
        "Time a computation on synthetic runs, beside the bare BLAS time for its products.",
    sortOptions = false,
    showDefaultValues = true)
final class BenchCommand extends BaseCommand {
  @Option(names = "--bands", paramLabel = "N", description = "Occupied bands.")
  private int bands = 100;

  @Option(names = "--plane-waves", paramLabel = "N", description = "Plane waves at each k-point.")
  private int planeWaves = 20_000;

  @Option(
      names = "--mesh",
      paramLabel = "AxBxC",
      converter = Converters.Mesh.class,
      description = "The k-mesh.")
  private KMesh mesh = new KMesh(3, 3, 3, Vector3.ZERO);

  @Option(names = "--structures", paramLabel = "N", description = "Runs in the chain.")
  private int structures = 2;

  @Option(names = "--format", description = "One of ${COMPLETION-CANDIDATES}.")
  private SyntheticRuns.Format format = SyntheticRuns.Format.PW;

  @Option(names = "--seed", paramLabel = "N", description = "Of the moves and phases.")
  private long seed = 1;

  @Option(
      names = "--write",
      paramLabel = "DIR",
      description = "Only write the chain there, to time 'compute' on it.")
  private @Nullable Path target;

  @Option(names = "--no-extrapolate", description = "Leave out the limit of dense strings.")
  private boolean noExtrapolate;

  @Mixin private ResourceOptions resources = new ResourceOptions();

  @Override
  public Integer call() throws IOException {
    GaussianCrystal crystal;
    try {
      crystal = new GaussianCrystal(bands, planeWaves, mesh, structures, seed);
    } catch (IllegalArgumentException e) {
      throw new SettingsError(String.valueOf(e.getMessage()));
    }
    double gigabytes =
        (format == SyntheticRuns.Format.WAVECAR ? 8.0 : 16.0)
            * bands
            * planeWaves
            * mesh.size()
            * structures
            / (1 << 30);
    out()
        .printf(
            Locale.ROOT,
            "Synthetic chain: %d runs, %s mesh, %d bands, %d plane waves, %.2f GB; exact Pz %.4f"
                + " µC/cm²%n",
            structures,
            mesh,
            bands,
            planeWaves,
            gigabytes,
            crystal.polarization());
    if (target != null) {
      write(crystal, gigabytes, Files.createDirectories(target));
      return 0;
    }
    try (var folder =
        new TemporaryFolder(Path.of(System.getProperty("java.io.tmpdir")), "berrywatch-bench-")) {
      write(crystal, gigabytes, folder.path());
      return time(folder.path());
    }
  }

  private void write(GaussianCrystal crystal, double gigabytes, Path folder) throws IOException {
    if (gigabytes * (1 << 30) > 0.9 * folder.toFile().getUsableSpace()) {
      throw new SettingsError(
          "There is no room for that in " + folder + ". Ask for less, or set TMPDIR.");
    }
    try {
      new SyntheticRuns(crystal, format).writeTo(folder);
    } catch (FileAlreadyExistsException e) {
      throw new SettingsError(
          ErrorText.describe(e) + ". Choose another --write; bench never overwrites.");
    }
  }

  private int time(Path folder) {
    var links = new AtomicLong();
    ChainResult result =
        new Computation(
                true,
                true,
                Thresholds.DEFAULT,
                resources.threads(),
                resources.memory(),
                Kernel::best,
                (done, total) -> links.set(total),
                Clock.systemUTC(),
                !noExtrapolate)
            .of("synthetic", GivenPaths.ofFolder(folder));
    ChainResult.Provenance how = result.provenance();
    if (how == null || result.polarization() == null) {
      out().print(PlainText.of(result));
      return result.status().exitCode();
    }
    double bare =
        format == SyntheticRuns.Format.WAVECAR
            ? BareProducts.secondsInSingle(Kernel.best(), bands, planeWaves, links.get())
            : BareProducts.seconds(Kernel.best(), bands, planeWaves, links.get());
    double inKernel = 100 * how.kernelSeconds() / how.threads() / how.seconds();
    List<List<String>> rows =
        List.of(
            List.of(
                "computed Pz, µC/cm²",
                PlainText.fixed(result.polarization().cartesian().get(2), 4)),
            List.of("threads", String.valueOf(how.threads())),
            List.of("links", links.toString()),
            List.of("computation, s", PlainText.fixed(how.seconds(), 2)),
            List.of("inside " + how.kernel() + ", %", PlainText.fixed(inKernel, 0)),
            List.of("bare products on one thread, s", PlainText.fixed(bare, 2)));
    out().print(PlainText.table(rows));
    return result.status().exitCode();
  }
}
