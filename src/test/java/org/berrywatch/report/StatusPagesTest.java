package org.berrywatch.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.discovery.GivenPaths;
import org.berrywatch.io.Json;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StatusPagesTest {
  @TempDir Path results;

  @Test
  void folderNamesStayText() throws IOException {
    ChainResult result =
        Cli.compute(
            "--job=<b>x</b>",
            Fixtures.write(
                Files.createTempFile(Path.of("target"), "chain", ".json"),
                Json.line(GivenPaths.ofFolder(Fixtures.of("water-gamma")))));
    var status =
        new StatusFile(
            1,
            "",
            List.of(
                StatusFile.Chain.of(result, Instant.EPOCH),
                StatusFile.Chain.waiting("=1+1", "/a,\"b\"", "<script>", null)),
            List.of(),
            List.of(),
            null);
    StatusPages.write(results, status);
    assertThat(Files.readString(results.resolve("index.html")))
        .contains("&lt;b&gt;x&lt;/<wbr>b&gt;", "./%3Cb%3Ex%3C/b%3E/report.html", "&lt;script&gt;")
        .doesNotContain("<b>x");
    assertThat(ChainReport.html(result))
        .contains("&lt;b&gt;x", "4.03")
        .doesNotContain("<b>x", "http");
    assertThat(Files.readAllLines(results.resolve("summary.csv")).get(2))
        .isEqualTo(
            "\"'=1+1\",waiting,,,,,,,\"incomplete\",\"<script>\",,\"/a,\"\"b\"\"\""
                + ",".repeat(22));
  }

  @ParameterizedTest
  @ValueSource(strings = {"=A1", "+1", "-1", "@SUM(A1)", "  =A1", "\tx", "\rx", "\n=A1"})
  void aSpreadsheetTakesNoTextForAFormulaAndEveryNumberForANumber(String name) {
    Grid<String> grid =
        Grid.of(
            List.of(name, ""),
            Grid.Column.text("name", row -> row),
            Grid.Column.number("p", 1, row -> -1.5));
    assertThat(grid.csv()).isEqualTo("name,p\r\n\"'" + name + "\",-1.5\r\n,-1.5\r\n");
  }
}
