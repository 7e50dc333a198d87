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

class StatusPagesTest {
  @Test
  void folderNamesStayText() throws IOException {
    ChainResult result =
        Cli.compute(
            "--job=<b>x</b>",
            Fixtures.write(
                Files.createTempFile(Path.of("target"), "chain", ".json"),
                Json.line(GivenPaths.ofFolder(Fixtures.of("water-gamma")))));
    var campaign =
        new StatusFile(
            1,
            "",
            List.of(
                StatusFile.Chain.of(result, Instant.EPOCH),
                StatusFile.Chain.waiting("=1+1", "/a,\"b\"", "<script>", null)),
            List.of(),
            List.of());
    assertThat(StatusPages.html(campaign))
        .contains("&lt;b&gt;x&lt;/<wbr>b&gt;", "./%3Cb%3Ex%3C/b%3E/report.html", "&lt;script&gt;")
        .doesNotContain("<b>x");
    assertThat(ChainReport.html(result))
        .contains("&lt;b&gt;x", "4.03")
        .doesNotContain("<b>x", "http");
    assertThat(StatusPages.csv(campaign).lines().toList().get(2))
        .isEqualTo(
            "\"'=1+1\",waiting,,,,,,,\"incomplete\",\"<script>\",,\"/a,\"\"b\"\"\""
                + ",".repeat(21));
  }
}
