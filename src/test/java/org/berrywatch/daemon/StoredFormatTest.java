package org.berrywatch.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.dft.Finding;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.FileState;
import org.berrywatch.discovery.Member;
import org.berrywatch.discovery.Role;
import org.berrywatch.io.FileStamp;
import org.berrywatch.io.Json;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.watch.state.Digests;
import org.junit.jupiter.api.Test;

/**
 * What is stored must mean the same in every release. The digests of files and alerts are those of
 * release 0.1.
 */
class StoredFormatTest extends DaemonScenario {
  private static final String RESULT =
      """
      {"schema": 1, "chain": "x", "status": "rejected", "segments": [],
       "findings": [{"code": "metallic", "severity": "error", "message": "a.gz", "remedy": ""},
                    {"code": "unconverged", "severity": "error", "message": "b", "remedy": ""}],
       "runs": [{"name": "polar", "fingerprint": "f", "setup": {"code": "pw.x"}}],
       "source": {"folder": "/x", "group": "", "remedyRound": 1},
       "provenance": {"aligned": true, "thresholds": {"minSingularValue": 0.15, "maxEigenphase": 2.8, "maxStringSlip": 0.5}}}
      """;

  @Test
  void theDigestsOfAResultStay() throws IOException {
    ChainResult result = Json.parse(RESULT, ChainResult.class);
    assertThat(Digests.content(result)).isEqualTo("6fbfe5ac0667c8dd");
    assertThat(Digests.signature(result)).isEqualTo("rejected 1 [unconverged, metallic]");
  }

  @Test
  void theDigestsOfFilesStayAndIgnoreWording() {
    var run = new Member("polar", Role.POLAR, Path.of("/no/such/polar"), null, null, null);
    Function<List<Finding>, FileState> of =
        findings ->
            FileState.of(
                new Candidate(
                    Path.of("/no/such"),
                    "",
                    List.of(run),
                    List.of(),
                    findings,
                    true,
                    0,
                    List.of(run),
                    false,
                    false),
                "salt");
    assertThat(of.apply(List.of()).fingerprint()).isEqualTo("dc5eee0286fa153c");
    assertThat(of.apply(List.of(Finding.note(Finding.Code.SKIPPED_RUN, "a", "b"))))
        .isEqualTo(of.apply(List.of(Finding.note(Finding.Code.SKIPPED_RUN, "c", "d"))));
    assertThat(new FileStamp("/a", 2, 3).digestText())
        .isEqualTo("FileStamp[path=/a, size=2, modified=3]");
  }

  @Test
  void aCodeOrFieldOfALaterReleaseOpensAndIsKept() throws IOException {
    drop("x", "nonpolar", "polar");
    daemon.stop();
    for (String name : List.of("x/result.json", "alerts.jsonl", "status.json")) {
      Fixtures.edit(
          daemon.results.resolve(name),
          text ->
              text.replace("low-overlap-across", "from-later")
                  .replace("\"findings\"", "\"later\":[{}],\"findings\""));
    }
    assertThat(Cli.run("status", "--results", daemon.results, "x").out())
        .contains("error from-later");
    Files.delete(folder.resolve("state/berrywatch.mv.db"));
    daemon.start();
    daemon.settle();
    assertThat(daemon.submitted).hasSize(1);
    assertThat(daemon.status()).contains("from-later");
  }
}
