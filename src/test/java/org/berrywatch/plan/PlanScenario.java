package org.berrywatch.plan;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.io.TempDir;

/** For tests that type a structure and a template, and read the inputs that plan writes. */
abstract class PlanScenario {
  @TempDir Path folder;

  Path file(String name, String text) throws IOException {
    return Fixtures.write(folder.resolve(name), text);
  }

  Cli plan(Object... args) {
    return Cli.run(
        Stream.concat(Stream.of("plan", "--out", folder.resolve("out")), Stream.of(args))
            .toArray());
  }

  String written(String name, Object... args) throws IOException {
    assertThat(plan(args).err()).isEmpty();
    return Files.readString(folder.resolve("out/nonpolar").resolve(name));
  }
}
