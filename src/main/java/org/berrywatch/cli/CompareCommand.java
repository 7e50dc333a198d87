package org.berrywatch.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.compute.Computation;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.ChainFinder;
import org.berrywatch.discovery.Folder;
import org.berrywatch.discovery.Outlines;
import org.berrywatch.flux.Thresholds;
import org.berrywatch.io.Json;
import org.berrywatch.io.Listing;
import org.berrywatch.notify.ResultFiles;
import org.berrywatch.report.Comparison;
import org.berrywatch.report.ComparisonPages;
import org.berrywatch.report.ResultHistory;
import org.berrywatch.report.StatusFile;
import org.berrywatch.report.StatusPages;
import org.berrywatch.report.TablePage;
import org.berrywatch.settings.SettingsError;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "compare",
    description = "Set chains side by side, and find what varies between them.",
    sortOptions = false)
final class CompareCommand extends BaseCommand {
  @Parameters(
      paramLabel = "PATH",
      arity = "1..*",
      description = "Chains, which are computed; result.json files; or results folders.")
  private List<Path> paths = List.of();

  @Option(names = "--json", description = "Print the comparison as one JSON object.")
  private boolean json;

  @Option(names = "--csv", paramLabel = "FILE", description = "Also write the table.")
  private @Nullable Path csv;

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "Also write a page with the table and plots.")
  private @Nullable Path report;

  @Mixin private ResourceOptions resources = new ResourceOptions();

  @Override
  public Integer call() throws IOException {
    requireExisting(paths);
    requireReplaceable(csv, ComparisonPages.CSV_FILE, "comparison", "--csv");
    requireReplaceable(report, TablePage.FILE, "comparison", "--report");
    var found = new LinkedHashMap<Path, ChainResult>();
    for (Path path : paths) {
      found.putAll(resultsAt(path.toAbsolutePath().normalize()));
    }
    if (found.isEmpty()) {
      throw new SettingsError(
          paths.get(0)
              + " holds no chain and no result. Give the folders of chains, or a results folder.");
    }
    // Chains with one name are told apart by their paths.
    Map<String, Long> counts =
        found.values().stream()
            .collect(Collectors.groupingBy(ChainResult::chain, Collectors.counting()));
    var rows = new ArrayList<Comparison.Row>();
    found.forEach(
        (path, result) ->
            rows.add(
                new Comparison.Row(
                    counts.getOrDefault(result.chain(), 0L) == 1
                        ? result.chain()
                        : Path.of("").toAbsolutePath().relativize(path).toString(),
                    result)));
    var pages = new ComparisonPages(Comparison.of(rows));
    out().print(json ? Json.indented(pages.comparison()) : pages.text());
    if (csv != null) {
      ComparisonPages.CSV_FILE.write(csv, pages.csv());
    }
    if (report != null) {
      TablePage.FILE.write(report, pages.html());
    }
    return 0;
  }

  private Map<Path, ChainResult> resultsAt(Path path) throws IOException {
    var found = new LinkedHashMap<Path, ChainResult>();
    if (!Files.isDirectory(path)) {
      // A shell's * also takes the notes and scripts beside the chains, so one is no error.
      read(path, found);
    } else if (Files.exists(path.resolve(StatusFile.FILE)) && StatusPages.areIn(path)) {
      for (StatusFile.Chain chain :
          Json.read(path.resolve(StatusFile.FILE), StatusFile.class).chains()) {
        Path file = path.resolve(chain.chain()).resolve(ResultFiles.RESULT);
        if (Files.exists(file)) {
          read(file, found);
        }
      }
    } else {
      found.putAll(computed(path));
      if (found.isEmpty()) {
        try (Stream<Path> files =
            Files.find(
                path.toRealPath(),
                Folder.DEEPEST,
                (file, kind) -> file.endsWith(ResultFiles.RESULT))) {
          files
              .sorted()
              .forEach(
                  file -> ResultHistory.read(file).ifPresent(result -> found.put(file, result)));
        }
      }
      if (found.isEmpty()) {
        leaveOut(path, "holds no chain and no result");
      }
    }
    return found;
  }

  private void read(Path file, Map<Path, ChainResult> found) {
    ResultHistory.read(file)
        .ifPresentOrElse(
            result -> found.put(file, result),
            () -> leaveOut(file, "is no whole result of berrywatch's"));
  }

  private void leaveOut(Path path, String why) {
    warn(path + " " + why + ", and is left out.");
  }

  private Map<Path, ChainResult> computed(Path folder) {
    var found = new LinkedHashMap<Path, ChainResult>();
    for (Candidate chain : new ChainFinder(Folder.scanned(folder), new Outlines()).chains()) {
      if (chain.members().size() > 1 || chain.fromOpposite()) {
        Path place = chain.folder().resolve(chain.group());
        try (var bar = new ProgressBar(err())) {
          var computation =
              Computation.standard(
                  Thresholds.DEFAULT, resources.threads(), resources.memory(), bar);
          found.put(place, computation.of(Listing.nameOf(place), chain));
        }
      }
    }
    return found;
  }
}
