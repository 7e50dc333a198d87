package org.berrywatch.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.berrywatch.compute.ScanReport;
import org.berrywatch.discovery.Manifest;
import org.berrywatch.io.Json;
import org.berrywatch.report.PlainText;
import org.berrywatch.settings.Configuration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "scan",
    description =
        "Show the chains that 'watch' would take, and why it leaves out each other run. Computes"
            + " and writes nothing.",
    sortOptions = false)
final class ScanCommand extends BaseCommand {
  @Parameters(
      paramLabel = "DIR",
      arity = "0..*",
      description = "Folders to look through (default: 'roots' in the settings).")
  private List<Path> roots = List.of();

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "The settings, for their roots and what they ignore.")
  private @Nullable Path config;

  @Option(names = "--json", description = "Print one JSON object.")
  private boolean json;

  @Override
  public Integer call() {
    List<String> given = roots.stream().map(root -> root.toAbsolutePath().toString()).toList();
    Configuration configuration =
        Configuration.read(
            Optional.ofNullable(config),
            new Configuration.Overrides(given.isEmpty() ? null : given, null, null, null, null),
            System.getenv());
    requireRoots(configuration);
    requireExisting(configuration.roots());
    ScanReport report = ScanReport.of(configuration.roots(), configuration.ignored());
    if (json) {
      out().print(Json.indented(report));
      return 0;
    }
    var lines = new ArrayList<String>();
    lines.add(PlainText.count(report.chains().size(), "chain") + " would be taken.");
    report.chains().forEach(chain -> describe(chain, lines));
    if (!report.leftOut().isEmpty()) {
      lines.add("");
      lines.add(
          "Left out. A "
              + Manifest.NAME
              + " that lists runs in order takes them whatever their names.");
    }
    report.leftOut().forEach(runs -> describe(runs, lines));
    out().println(lines.stream().map(PlainText::line).collect(Collectors.joining("\n")));
    return 0;
  }

  private static void describe(ScanReport.Chain chain, List<String> lines) {
    String group = chain.group().isEmpty() ? "" : " (" + chain.group() + ")";
    lines.addAll(List.of("", chain.folder() + group + (chain.guessed() ? ", guessed" : "")));
    indent(String.join(" → ", chain.runs()), lines);
    indent(chain.remark(), lines);
  }

  private static void describe(ScanReport.LeftOut runs, List<String> lines) {
    lines.addAll(List.of("", runs.folder() + ": " + String.join(", ", runs.runs())));
    indent(runs.reason(), lines);
    if (!runs.manifest().isEmpty()) {
      indent("If they are a chain, save this there as " + Manifest.NAME + ":", lines);
      runs.manifest().lines().forEach(line -> indent("  " + line, lines));
    }
  }

  private static void indent(String line, List<String> lines) {
    if (!line.isEmpty()) {
      lines.add("  " + line);
    }
  }
}
