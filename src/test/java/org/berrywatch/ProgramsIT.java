package org.berrywatch;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.testing.JavaProgram;
import org.berrywatch.testing.Packaged;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Users' Java programs and routes, on the packaged program. */
class ProgramsIT {
  @TempDir Path folder;

  @Test
  void theExampleOfTheManualRunsOnOpenBlasAndPrintsNothingElse() throws Exception {
    Path source = Packaged.CURRENT.resolve("share/examples/Polarizations.java");
    assertThat(Files.readString(Path.of("docs/java.md"))).contains(Files.readString(source));
    String output =
        new JavaProgram(source, folder)
            .compiledAgainst(Packaged.CURRENT)
            .runOn(Packaged.CURRENT, Fixtures.of("demo/aln"), Fixtures.of("magnesium"));
    assertThat(output.lines().filter(line -> !line.startsWith("  ")))
        .containsExactly("aln: spontaneous, 133.225 uC/cm2", "magnesium: waiting");
    assertThat(output).contains("  incomplete").doesNotContain("slow-kernel");
  }
}
