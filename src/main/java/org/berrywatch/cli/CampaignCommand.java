package org.berrywatch.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.berrywatch.campaign.Campaign;
import org.berrywatch.campaign.CampaignSetup;
import org.berrywatch.campaign.DryRun;
import org.berrywatch.daemon.Daemon;
import org.berrywatch.dft.KMesh;
import org.berrywatch.io.Json;
import org.berrywatch.report.CrystalPages;
import org.berrywatch.report.CrystalTable;
import org.berrywatch.settings.CampaignSettings;
import org.berrywatch.settings.Configuration;
import org.berrywatch.settings.Settings;
import org.berrywatch.settings.SettingsError;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "campaign",
    description =
        "Take every structure in a folder to its polarization: plan, run, mend and compute.",
    sortOptions = false)
final class CampaignCommand extends BaseCommand {
  @Parameters(paramLabel = "INBOX", description = "The folder of structures, which is only read.")
  private Path inbox = Path.of("");

  @Option(
      names = "--template",
      paramLabel = "FILE|DIR",
      required = true,
      description = "The DFT settings.")
  private Path template = Path.of("");

  @Option(
      names = "--script",
      paramLabel = "FILE",
      required = true,
      description =
          "Runs the DFT code in a run's folder, where the input is scf.in, scf.abi or VASP's"
              + " files.")
  private Path script = Path.of("");

  @Option(
      names = "--work",
      paramLabel = "DIR",
      required = true,
      description = "Where the runs and the campaign's state go.")
  private Path work = Path.of("");

  @Option(
      names = "--results",
      paramLabel = "DIR",
      description = "Where results go (default: results in the work folder).")
  private @Nullable Path results;

  @Option(
      names = "--scheduler",
      paramLabel = "local|slurm|commands",
      description = "What starts the script (default: local).")
  private Settings.@Nullable ExecutorKind scheduler;

  @Option(
      names = "--at-once",
      paramLabel = "N",
      description = "Runs in flight (default: 1 if local, else 20).")
  private @Nullable Integer atOnce;

  @Option(
      names = "--budget",
      paramLabel = "N",
      description = "Most DFT runs for one crystal (default: 20).")
  private @Nullable Integer budget;

  @Option(
      names = "--parents",
      paramLabel = "N",
      description = "Most parents on different ways to compare by energy (default: 3).")
  private @Nullable Integer parents;

  @Option(
      names = "--relax",
      paramLabel = "FILE|DIR",
      description = "First relax each crystal with these settings.")
  private @Nullable Path relax;

  @Option(
      names = "--fallback",
      paramLabel = "FILE|DIR",
      description = "Settings for a crystal that is a metal or does not converge. May be repeated.")
  private List<Path> fallback = new ArrayList<>();

  @Option(
      names = "--discard-states",
      description = "Delete a crystal's wavefunctions once it has its number.")
  private boolean discardStates;

  @Mixin private PlanOptions plan = new PlanOptions();

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description =
          "The settings, for mail and the scheduler (default:"
              + " ~/.config/berrywatch/berrywatch.yaml).")
  private @Nullable Path config;

  @Option(names = "--dry-run", description = "Say what would run, and why not the rest.")
  private boolean dryRun;

  @Option(names = "--json", description = "Print the table as one JSON object.")
  private boolean json;

  @Override
  public Integer call() throws IOException {
    if (!Files.isDirectory(inbox)) {
      throw new SettingsError(inbox + " is no folder. Give the folder that holds the structures.");
    }
    Configuration configuration = configuration();
    if (dryRun) {
      print(
          DryRun.of(CampaignSetup.read(configuration.settings().campaigns().get(0), configuration)),
          configuration);
      return 0;
    }
    // Standard output is the table's alone.
    System.setProperty("quarkus.log.console.stderr", "true");
    var stopped = new AtomicBoolean();
    new Daemon(configuration)
        .untilCampaignsEnd(
            table -> {
              print(table, configuration);
              if (table.stopped() != null) {
                stopped.set(true);
                warn(table.stopped());
              }
            });
    return stopped.get() ? Main.USAGE : 0;
  }

  private void print(CrystalTable table, Configuration configuration) {
    out()
        .print(
            json
                ? Json.indented(table.withResults(configuration.results()))
                : CrystalPages.text(table));
    if (!json && !dryRun) {
      say("See " + configuration.results().resolve(CrystalPages.PAGE) + ".");
    }
    out().flush();
  }

  private Configuration configuration() {
    KMesh mesh = plan.planner(false).mesh();
    var campaign =
        new CampaignSettings(
            absolute(inbox),
            absolute(template),
            absolute(script),
            absolute(work),
            null,
            scheduler,
            atOnce,
            budget,
            parents,
            relax == null ? null : absolute(relax),
            fallback.stream().map(CampaignCommand::absolute).toList(),
            discardStates,
            plan.pseudos == null ? null : absolute(plan.pseudos),
            plan.primitive,
            plan.step,
            plan.count,
            mesh == null ? null : mesh.toString(),
            plan.spacing,
            plan.phases);
    Configuration own =
        Configuration.read(
            Optional.ofNullable(config),
            new Configuration.Overrides(
                List.of(),
                absolute(results == null ? work.resolve("results") : results),
                absolute(Campaign.stateOf(work).resolve("notices")),
                null,
                null),
            System.getenv());
    return new Configuration(own.settings().onlyFor(campaign), own.file(), own.environment())
        .checked();
  }

  private static String absolute(Path path) {
    return path.toAbsolutePath().toString();
  }
}
