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
    StatusFile campaign = results.campaign();
    String wanted = name;
    if (wanted != null) {
      return one(folder, results.find(wanted).orElseThrow(() -> results.unknown(wanted)));
    }
    out().print(json ? Json.indented(campaign) : all(folder, campaign) + crystals(folder));
    return 0;
  }

  private int one(Path folder, StatusFile.Chain chain) throws IOException {
    Path file = folder.resolve(chain.chain()).resolve(ResultFiles.RESULT);
    ChainResult last = ResultHistory.read(file).orElse(null);
    if (json) {
      out().print(Json.indented(chain));
    } else if (last == null || chain.status() == Status.WAITING) {
      out().println(PlainText.line(chain.chain() + ": " + chain.status() + ": " + chain.remark()));
      if (last != null && last.provenance() != null) {
        out()
            .println(
                "Its last result, of "
                    + last.provenance().computed()
                    + ", no longer matches the folder: "
                    + Headline.verdict(last));
      }
    } else {
      out()
          .println(
              PlainText.of(last)
                  + (chain.wasPurged() ? "\n" + PlainText.line(chain.detail()) + "\n" : "")
                  + "\nReport: "
                  + PlainText.line(file.resolveSibling("report.html").toString()));
    }
    if (!json && last != null) {
      out().print(new ResultHistory(Listing.parentOf(file)).table(last));
    }
    return chain.status().exitCode();
  }

  /** How far the campaigns have got, and what they are running. */
  private static String crystals(Path folder) throws IOException {
    var text = new StringBuilder();
    for (CrystalTable table : CrystalPages.read(folder).stream().toList()) {
      text.append("Campaign: ")
          .append(table.progress())
          .append(" See ")
          .append(folder.resolve(CrystalPages.PAGE))
          .append(".\n");
      table.crystals().stream()
          .filter(row -> row.outcome().equals(CrystalTable.WAITING) && row.runs() > 0)
          .forEach(
              row ->
                  text.append("  ")
                      .append(PlainText.line(row.name() + ": " + row.reason()))
                      .append('\n'));
    }
    return text.toString();
  }

  private static String all(Path folder, StatusFile campaign) {
    var rows =
        new ArrayList<>(
            List.of(
                List.of(
                    "chain",
                    "status",
                    "µC/cm²",
                    "extrapolated",
                    "meaning",
                    "waiting for, or findings")));
    for (StatusFile.Chain chain : campaign.chains()) {
      String remark =
          chain.waitingFor().isEmpty()
              ? chain.codes()
              : chain.waitingFor().replace(chain.folder() + "/", "");
      rows.add(
          List.of(
              chain.chain(),
              chain.status().toString(),
              PlainText.fixedOrEmpty(chain.magnitude(), 3),
              PlainText.fixedOrEmpty(chain.extrapolated(), 3),
              chain.facts() == null ? "" : Objects.toString(chain.facts().meaning(), ""),
              remark.length() > LONGEST_REMARK
                  ? remark.substring(0, LONGEST_REMARK) + "…"
                  : remark));
    }
    String channels =
        campaign.channels().stream()
            .map(
                c ->
                    c.name()
                        + (c.failures() > 0
                            ? " (down)"
                            : c.pending() > 0 ? " (" + c.pending() + " to send)" : ""))
            .collect(Collectors.joining(", "));
    return (campaign.chains().isEmpty()
            ? "No chain has been found yet; 'berrywatch scan' says why.\n"
            : PlainText.table(rows))
        + "\n"
        + DaemonLock.holder(folder, Clock.systemUTC())
            .map(holder -> "The daemon is running (" + holder + ").")
            .orElse("No daemon is running.")
        + " Last change: "
        + campaign.updated()
        + ". Channels: "
        + channels
        + ".\n"
        + (campaign.log() == null ? "" : "Log: " + PlainText.line(campaign.log()) + "\n")
        + StatusPages.troubles(campaign).stream()
            .map(trouble -> PlainText.line(trouble) + "\n")
            .collect(Collectors.joining());
  }
}
