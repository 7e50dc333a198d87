package org.berrywatch.notify;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.io.Json;
import org.berrywatch.io.OwnFile;
import org.berrywatch.report.ChainReport;
import org.berrywatch.report.PathTable;
import org.berrywatch.report.ResultHistory;
import org.berrywatch.report.StructureFiles;

/** The files channel: each chain's result.json and report.html, and alerts.jsonl. */
public record ResultFiles(Path folder, Guard guard) {
  public static final String RESULT = "result.json";

  public static final String REPORT = "report.html";

  private static final String ALERTS = "alerts.jsonl";

  /** Any of the first lines will do, since someone may have spoilt one. */
  private static final OwnFile ALERT_LOG =
      OwnFile.beginningWith(".*?\\{\"id\":\"[-\\w]+\",\"time\":\"[^\"]+\",\"chain\":");

  /** Throws for a folder that must not be written in. */
  public interface Guard {
    void check(Path folder) throws IOException;
  }

  /** For reading, or for a folder that holds no links. */
  public ResultFiles(Path folder) {
    this(folder, any -> {});
  }

  /** Writing a batch again changes nothing, which makes delivery here exactly once. */
  public void write(Notice.Batch batch) throws IOException {
    for (Notice notice : batch.notices()) {
      ChainResult result = notice.result();
      if (result != null && notice.alert() == null) {
        Path own = folder.resolve(result.chain());
        guard.check(own);
        guard.check(own.resolve(ResultHistory.NAME));
        new ResultHistory(own).keep(own.resolve(RESULT), result);
        ChainReport.FILE.write(own.resolve(REPORT), ChainReport.html(result));
        // Earlier releases did not write this file, so one of the user's may have its name.
        Path table = own.resolve(PathTable.NAME);
        if (result.polarization() != null
            ? PathTable.FILE.mayReplace(table)
            : PathTable.FILE.is(table)) {
          PathTable.FILE.write(table, PathTable.csv(result));
        }
        guard.check(own.resolve(StructureFiles.NAME));
        StructureFiles.write(own.resolve(StructureFiles.NAME), result);
        ResultHistory.RESULT_FILE.write(own.resolve(RESULT), Json.indented(result));
      }
    }
    List<Notice> alerts =
        batch.notices().stream().filter(notice -> notice.alert() != null).toList();
    if (!alerts.isEmpty()) {
      String earlier = log();
      String added =
          alerts.stream()
              .filter(notice -> !earlier.contains("{\"id\":\"" + notice.id()))
              .map(notice -> notice.json() + "\n")
              .collect(Collectors.joining());
      ALERT_LOG.write(
          folder.resolve(ALERTS),
          earlier + (earlier.isEmpty() || earlier.endsWith("\n") ? "" : "\n") + added);
    }
  }

  /** A chain's result as it was last written, if that can be read. */
  public Optional<ChainResult> stored(String chain) {
    return ResultHistory.read(folder.resolve(chain).resolve(RESULT));
  }

  private String log() throws IOException {
    return Files.notExists(folder.resolve(ALERTS))
        ? ""
        : new String(Files.readAllBytes(folder.resolve(ALERTS)), StandardCharsets.UTF_8);
  }

  /** The alerts so far, less any line that someone has spoilt. */
  public List<Alert> alerts() throws IOException {
    return log()
        .lines()
        .flatMap(
            line -> {
              try {
                return Stream.of(Json.parse(line, Alert.class));
              } catch (IOException e) {
                return Stream.empty();
              }
            })
        .toList();
  }
}
