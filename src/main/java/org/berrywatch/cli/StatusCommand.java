package org.berrywatch.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Status;
import org.berrywatch.io.Json;
import org.berrywatch.io.Listing;
import org.berrywatch.notify.ResultFiles;
import org.berrywatch.report.CrystalPages;
import org.berrywatch.report.CrystalTable;
import org.berrywatch.report.Headline;
import org.berrywatch.report.OldResults;
import org.berrywatch.report.PlainText;
import org.berrywatch.report.ResultHistory;
import org.berrywatch.report.StatusFile;
import org.berrywatch.report.StatusPages;
import org.berrywatch.store.DaemonLock;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "status",
    description =
        "Show each chain's state and what it waits for. Works from any node that sees the results.",
    sortOptions = false)
final class StatusCommand extends BaseCommand {
  private static final int LONGEST_REMARK = 110;

  @Parameters(
      paramLabel = "CHAIN",
      arity = "0..1",
      description = "One chain, by name or folder, in full. The exit code is then its status.")
  private @Nullable String name;

  @Mixin private ResultsOptions results = new ResultsOptions();

  @Option(names = "--json", description = "Print JSON.")
  private boolean json;

  @Override
  public Integer call() throws IOException {
    Path folder = results.folder();
    StatusFile status = results.status();
    String wanted = name;
    if (wanted != null) {
      return showChain(folder, results.find(wanted).orElseThrow(() -> results.unknown(wanted)));
    }
    if (json) {
      out().print(Json.indented(status));
    } else {
      showChains(status);
      showDaemon(folder, status);
      showCrystals(folder);
    }
    return 0;
  }

  private int showChain(Path folder, StatusFile.Chain chain) throws IOException {
    Path file = folder.resolve(chain.chain()).resolve(ResultFiles.RESULT);
    ChainResult last = ResultHistory.read(file).orElse(null);
    if (json) {
      out().print(Json.indented(chain));
    } else if (last == null || chain.status() == Status.WAITING) {
      say(chain.chain() + ": " + chain.status() + ": " + chain.remark());
      if (last != null && last.provenance() != null) {
        say(
            "Its last result, of %s, no longer matches the folder: %s"
                .formatted(last.provenance().computed(), Headline.verdict(last)));
      }
    } else {
      out().println(PlainText.of(last));
      if (chain.wasPurged()) {
        say(chain.detail());
        say("");
      }
      say("Report: " + file.resolveSibling("report.html"));
    }
    if (!json && last != null) {
      out().print(new ResultHistory(Listing.parentOf(file)).table(last));
    }
    return chain.status().exitCode();
  }

  private void showChains(StatusFile status) {
    var rows = new ArrayList<List<String>>();
    rows.add(
        List.of("chain", "status", "µC/cm²", "as computed", "meaning", "waiting for, or findings"));
    status.chains().forEach(chain -> rows.add(row(chain)));
    out()
        .println(
            status.chains().isEmpty()
                ? "No chain has been found yet; 'berrywatch scan' says why.\n"
                : PlainText.table(rows));
    if (status.chains().stream().anyMatch(StatusFile.Chain::wouldBeWithheld)) {
      say(
          """
          Do not quote a number marked %s: an earlier release gave it, and today's rules would \
          not. 'berrywatch retry CHAIN' computes it again.\
          """
              .formatted(OldResults.MARK));
    }
  }

  private static List<String> row(StatusFile.Chain chain) {
    String remark =
        chain.waitingFor().isEmpty()
            ? chain.codes()
            : chain.waitingFor().replace(chain.folder() + "/", "");
    return List.of(
        chain.chain(),
        chain.status().toString(),
        PlainText.fixedOrEmpty(chain.magnitude(), 3),
        PlainText.fixedOrEmpty(chain.asComputed(), 3),
        chain.facts() == null ? "" : Objects.toString(chain.facts().meaning(), ""),
        remark.length() > LONGEST_REMARK ? remark.substring(0, LONGEST_REMARK) + "…" : remark);
  }

  private void showDaemon(Path folder, StatusFile status) {
    String daemon =
        DaemonLock.holder(folder, Clock.systemUTC())
            .map(holder -> "The daemon is running (" + holder + ").")
            .orElse("No daemon is running.");
    String channels =
        status.channels().stream().map(StatusCommand::channel).collect(Collectors.joining(", "));
    say("%s Last change: %s. Channels: %s.".formatted(daemon, status.updated(), channels));
    if (status.log() != null) {
      say("Log: " + status.log());
    }
    StatusPages.troubles(status).forEach(this::say);
  }

  private static String channel(StatusFile.ChannelState state) {
    String pending = state.pending() > 0 ? " (" + state.pending() + " to send)" : "";
    return state.name() + (state.failures() > 0 ? " (down)" : pending);
  }

  /** How far the campaigns have got, and what they are running. */
  private void showCrystals(Path folder) throws IOException {
    for (CrystalTable table : CrystalPages.read(folder).stream().toList()) {
      say("Campaign: %s See %s.".formatted(table.progress(), folder.resolve(CrystalPages.PAGE)));
      table.crystals().stream()
          .filter(row -> row.outcome().equals(CrystalTable.WAITING) && row.runs() > 0)
          .forEach(row -> say("  " + row.name() + ": " + row.reason()));
    }
  }
}
