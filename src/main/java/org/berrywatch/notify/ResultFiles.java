package org.berrywatch.notify;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.commons.io.file.PathUtils;
import org.apache.commons.io.function.IOConsumer;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.io.Json;
import org.berrywatch.io.OwnFile;
import org.berrywatch.report.ChainReport;
import org.berrywatch.report.PathTable;
import org.berrywatch.report.ResultHistory;
import org.berrywatch.report.StructureFiles;

/** The files channel. The guard throws for a folder that must not be written in. */
public record ResultFiles(Path folder, IOConsumer<Path> guard) {
  public static final String RESULT = "result.json";
  public static final String REPORT = "report.html";
  private static final String ALERTS = "alerts.jsonl";

  /** Any of the first lines will do, since someone may have spoilt one. */
  private static final OwnFile ALERT_LOG =
      OwnFile.beginningWith(".*?\\{\"id\":\"[-\\w]+\",\"time\":\"[^\"]+\",\"chain\":");

  /** This one has no guard, and is for reading or for a folder that holds no links. */
  public ResultFiles(Path folder) {
    this(folder, any -> {});
  }

  /** Writing a batch again changes nothing, which makes delivery here exactly once. */
  public void write(Notice.Batch batch) throws IOException {
    for (Notice notice : batch.notices()) {
      ChainResult result = notice.result();
      if (result != null && notice.alert() == null) {
        Path own = folder.resolve(result.chain());
        guard.accept(own);
        guard.accept(own.resolve(ResultHistory.NAME));
        new ResultHistory(own).keep(own.resolve(RESULT), result);
        ChainReport.FILE.write(own.resolve(REPORT), ChainReport.html(result));
        // Earlier releases did not write this file, so one of the user's may have its name.
        Path table = own.resolve(PathTable.NAME);
        boolean hasPath = result.polarization() != null;
        if (hasPath ? PathTable.FILE.mayReplace(table) : PathTable.FILE.is(table)) {
          PathTable.FILE.write(table, PathTable.csv(result));
        }
        guard.accept(own.resolve(StructureFiles.NAME));
        StructureFiles.write(own.resolve(StructureFiles.NAME), result);
        ResultHistory.RESULT_FILE.write(own.resolve(RESULT), Json.indented(result));
      }
    }
    if (batch.notices().stream().anyMatch(notice -> notice.alert() != null)) {
      String earlier = log();
      var log =
          new StringBuilder(earlier.isEmpty() || earlier.endsWith("\n") ? earlier : earlier + "\n");
      for (Notice notice : batch.notices()) {
        if (notice.alert() != null && !earlier.contains("{\"id\":\"" + notice.id())) {
          log.append(notice.json()).append('\n');
        }
      }
      ALERT_LOG.write(folder.resolve(ALERTS), log.toString());
    }
  }

  /** A chain's result as it was last written, if that can be read. */
  public Optional<ChainResult> stored(String chain) {
    return ResultHistory.read(folder.resolve(chain).resolve(RESULT));
  }

  private String log() throws IOException {
    Path file = folder.resolve(ALERTS);
    return Files.notExists(file) ? "" : PathUtils.readString(file, StandardCharsets.UTF_8);
  }

  /** The alerts so far, less any line that someone has spoilt. */
  public List<Alert> alerts() throws IOException {
    var alerts = new ArrayList<Alert>();
    for (String line : log().lines().toList()) {
      try {
        alerts.add(Json.parse(line, Alert.class));
      } catch (IOException e) {
        // The other lines still count.
      }
    }
    return alerts;
  }
}
