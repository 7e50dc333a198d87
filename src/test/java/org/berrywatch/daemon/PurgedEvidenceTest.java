package org.berrywatch.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A number stands when a purge takes the files without which it would not have been given. */
class PurgedEvidenceTest extends DaemonScenario {
  @ParameterizedTest
  @CsvSource({"bn-ultrasoft, .*[.]upf", "abinit-alas, .*[.]abo"})
  void aNumberOutlivesWhatItRestedOn(String fixture, String names) throws IOException {
    Path chain = Fixtures.copy(fixture, daemon.root.resolve("x"));
    daemon.settle();
    assertThat(daemon.rows()).containsExactly("x stable");
    ChainResult.Polarization number = daemon.result("x").polarization();
    List<Path> all;
    try (Stream<Path> files = Files.walk(chain)) {
      all = files.filter(Files::isRegularFile).toList();
    }
    // People touch what is left, to save it from the next purge.
    for (Path file : all) {
      if (file.toString().matches(names)) {
        Files.delete(file);
      } else {
        Files.setLastModifiedTime(file, FileTime.fromMillis(1_700_000_000_000L));
      }
    }
    daemon.settle();
    daemon.clock.advance(Duration.ofDays(2));
    daemon.settle();
    assertThat(daemon.alerts()).isEmpty();
    assertThat(daemon.rows()).containsExactly("x stable");
    assertThat(daemon.result("x").polarization()).isEqualTo(number);
  }
}
