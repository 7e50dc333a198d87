package org.berrywatch.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.berrywatch.campaign.CampaignSetup;
import org.berrywatch.daemon.CamelRuntime;
import org.berrywatch.daemon.Routing;
import org.berrywatch.dft.Finding;
import org.berrywatch.discovery.Folder;
import org.berrywatch.io.ErrorText;
import org.berrywatch.io.Host;
import org.berrywatch.io.Listing;
import org.berrywatch.jobs.Programs;
import org.berrywatch.jobs.Slurm;
import org.berrywatch.linalg.Kernel;
import org.berrywatch.notify.Alert;
import org.berrywatch.notify.Channel;
import org.berrywatch.notify.Notice;
import org.berrywatch.report.PlainText;
import org.berrywatch.settings.CampaignSettings;
import org.berrywatch.settings.Configuration;
import org.berrywatch.settings.Settings;
import org.berrywatch.settings.SettingsError;
import org.berrywatch.store.DaemonLock;
import org.berrywatch.store.Database;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "doctor",
    description = "Check the settings, folders, BLAS, scheduler and channels.",
    sortOptions = false)
final class DoctorCommand extends BaseCommand {
  private static final long MIN_SPACE = 50L << 20;

  @Mixin private DaemonOptions options = new DaemonOptions();

  @Option(names = "--send-test", description = "Also send a test alert to every channel.")
  private boolean sendTest;

  private int failures;

  private interface Check {
    String run() throws IOException;
  }

  @Override
  public Integer call() throws IOException {
    Configuration configuration = options.configuration(null, null);
    checkFolders(configuration);
    Kernel kernel = Kernel.best();
    say((kernel.isNative() ? "ok    " : "slow  ") + "BLAS: " + kernel.description());
    checkSlurm(configuration);
    for (CampaignSettings campaign : configuration.settings().campaigns()) {
      check(
          "campaign " + campaign.inbox(),
          () -> CampaignSetup.read(campaign, configuration).work() + " takes its runs");
    }
    return CamelRuntime.run(
        configuration, Optional.empty(), routing -> checkChannels(routing, configuration));
  }

  private void checkFolders(Configuration configuration) {
    Path file = configuration.file();
    check("settings", () -> (Files.exists(file) ? "" : "the defaults, as there is no ") + file);
    if (configuration.roots().isEmpty()) {
      say(
          "warn  roots: there are none, so name a folder to 'berrywatch watch', or list some under"
              + " 'roots' in the settings");
    }
    configuration.roots().forEach(root -> check("root", () -> readable(root, configuration)));
    check("results", () -> writable(configuration.results()));
    check(
        "state",
        () -> {
          String room = writable(configuration.state());
          Database.requireLocks(configuration.state());
          return room;
        });
    String asked = System.getenv().getOrDefault("TMPDIR", "");
    if (!asked.isEmpty() && !asked.equals(System.getProperty("java.io.tmpdir"))) {
      say("warn  TMPDIR: " + asked + " is missing or read-only, so the system's folder is used");
    }
    check("temporary", () -> writable(Path.of(System.getProperty("java.io.tmpdir"))));
    configuration.work().ifPresent(work -> check("remedy.work", () -> writable(work)));
  }

  private void checkSlurm(Configuration configuration) {
    Settings settings = configuration.settings();
    var programs = new Programs(configuration.childEnvironment());
    if (settings.executor() == Settings.ExecutorKind.SLURM) {
      var command = new ArrayList<>(List.of("sbatch", "--test-only"));
      command.addAll(
          new Slurm(programs, settings.slurm())
              .options(settings.compute().threads(), 512L << 20, settings.slurm().time()));
      command.add("--wrap=true");
      check("Slurm", () -> programs.run(command).strip());
    }
    if (configuration.work().isPresent()
        && settings.remedy().scheduler() == Settings.ExecutorKind.SLURM) {
      String script = configuration.path(settings.remedy().template()).toString();
      check(
          "remedy.template", () -> programs.run(List.of("sbatch", "--test-only", script)).strip());
    }
  }

  /** The last check, which gives the exit code. */
  private int checkChannels(Routing routing, Configuration configuration) {
    routing.warnings().forEach(warning -> say("warn  channel: " + warning));
    for (Channel channel : routing.channels()) {
      check(
          "channel " + channel.name(),
          () -> sendTest ? test(routing, channel, configuration) : "set up; --send-test tries it");
    }
    return failures == 0 ? 0 : Main.USAGE;
  }

  private void check(String what, Check check) {
    try {
      say("ok    " + what + ": " + check.run());
    } catch (IOException | SettingsError e) {
      failures++;
      say("FAIL  " + what + ": " + ErrorText.describe(e));
    }
  }

  private static String readable(Path root, Configuration configuration) throws IOException {
    int items = Listing.names(root).size();
    var tree = new Folder(root, configuration.ignored());
    tree.refresh(resting -> false);
    if (!tree.misnamed().isEmpty()) {
      throw new IOException(
          "%s is not watched: %s. 'berrywatch scan' lists all such folders"
              .formatted(tree.misnamed().get(0), Folder.MISNAMED));
    }
    return root + " has " + PlainText.count(items, "item");
  }

  private static String writable(Path folder) throws IOException {
    Files.delete(Files.createTempFile(Files.createDirectories(folder), ".doctor", null));
    long free = folder.toFile().getUsableSpace();
    if (free < MIN_SPACE) {
      throw new IOException(folder + " has only " + (free >> 20) + " MB free");
    }
    return folder + ", " + (free >> 20) + " MB free";
  }

  private static String test(Routing routing, Channel channel, Configuration configuration)
      throws IOException {
    if (channel.equals(Channel.FILES)
        && DaemonLock.holder(configuration.results(), Clock.systemUTC()).isPresent()) {
      return "not tried, since only the running daemon may write alerts.jsonl";
    }
    Alert alert =
        Alert.firing(
            "doctor",
            List.of(
                Finding.error(
                    Finding.Code.TEST,
                    "This is a test from 'berrywatch doctor' on " + Host.name() + ".",
                    "Nothing needs doing.")),
            Clock.systemUTC().instant());
    routing.send(channel, new Notice.Batch(List.of(Notice.of(alert, null))));
    List<String> refused = routing.refusedRecipients(channel).orElse(List.of());
    if (!refused.isEmpty()) {
      throw new IOException("the server refuses " + String.join(", ", refused));
    }
    return "sent a test alert";
  }
}
