package org.berrywatch.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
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
    ScanReport survey = ScanReport.of(configuration.roots(), configuration.ignored());
    out().print(json ? Json.indented(survey) : text(survey));
    return 0;
  }

  private static String text(ScanReport survey) {
    var text =
        new StringBuilder(PlainText.count(survey.chains().size(), "chain") + " would be taken.\n");
    for (ScanReport.Chain chain : survey.chains()) {
      text.append('\n')
          .append(
              PlainText.line(
                  chain.folder()
                      + (chain.group().isEmpty() ? "" : " (" + chain.group() + ")")
                      + (chain.guessed() ? ", guessed" : "")))
          .append('\n');
      text.append(indented(String.join(" → ", chain.runs()))).append(indented(chain.remark()));
    }
    if (!survey.leftOut().isEmpty()) {
      text.append("\nLeft out. A ")
          .append(Manifest.NAME)
          .append(" that lists runs in order takes them whatever their names.\n");
    }
    for (ScanReport.LeftOut runs : survey.leftOut()) {
      text.append('\n')
          .append(PlainText.line(runs.folder() + ": " + String.join(", ", runs.runs())))
          .append('\n')
          .append(indented(runs.reason()));
      if (!runs.manifest().isEmpty()) {
        text.append(indented("If they are a chain, save this there as " + Manifest.NAME + ":"));
        runs.manifest().lines().forEach(line -> text.append("  ").append(indented(line)));
      }
    }
    return text.toString();
  }

  private static String indented(String line) {
    return line.isEmpty() ? "" : "  " + PlainText.line(line) + "\n";
  }
}
