package org.berrywatch.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A user's program of one source file, built and run as the manual says. */
public record JavaProgram(Path source, Path classes) {
  private static String classPath(Path installation) {
    return installation
        + "/lib/app/*:"
        + installation
        + "/lib/lib/main/*:"
        + installation
        + "/lib/lib/boot/*";
  }

  public JavaProgram compiledAgainst(Path installation) throws Exception {
    tool("javac", "-nowarn", "-cp", classPath(installation), "-d", classes, source);
    return this;
  }

  /** Gives all that it prints. */
  public String runOn(Path installation, Object... args) throws Exception {
    String name = source.getFileName().toString().replace(".java", "");
    return tool(
        "java",
        Stream.concat(
                Stream.of(
                    "-Duser.language=en", "-cp", classes + ":" + classPath(installation), name),
                Stream.of(args))
            .toArray());
  }

  private static String tool(String name, Object... args) throws Exception {
    var command = new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/" + name));
    Stream.of(args).map(String::valueOf).forEach(command::add);
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output;
  }
}
