package org.berrywatch.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.berrywatch.io.Fingerprint;

/** Real pw.x 6.7 runs, each with the deck that made it. */
public final class Fixtures {
  /** The NumPy implementation of the method gives the same for aln-reduced. */
  public static final double ALN = 132.8508;

  /** The value to quote for aln-reduced, which release 0.3 gave as the extrapolated one. */
  public static final double ALN_QUOTED = 132.5247;

  private Fixtures() {}

  public static Path of(String name) {
    return Path.of(name.startsWith("demo/") ? "src/dist" : "src/test/fixtures")
        .resolve(name)
        .toAbsolutePath();
  }

  public static Path copy(String name, Path target) {
    return copy(of(name), target);
  }

  public static Path copy(Path source, Path target) {
    try (Stream<Path> files = Files.walk(source)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        write(target.resolve(source.relativize(file).toString()), Files.readAllBytes(file));
      }
      return target;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static Path write(Path file, String text) throws IOException {
    return write(file, text.getBytes(StandardCharsets.UTF_8));
  }

  public static Path write(Path file, byte[] bytes) throws IOException {
    Files.createDirectories(file.getParent());
    return Files.write(file, bytes);
  }

  public static void edit(Path file, UnaryOperator<String> change) throws IOException {
    String before = Files.readString(file, StandardCharsets.ISO_8859_1);
    String after = change.apply(before);
    assertThat(after).as("the edit of %s", file).isNotEqualTo(before);
    Files.writeString(file, after, StandardCharsets.ISO_8859_1);
  }

  public static void delete(Path folder) throws IOException {
    try (Stream<Path> paths = Files.walk(folder)) {
      for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(path);
      }
    }
  }

  public static Path save(Path run) {
    return run.resolve("out/scf.save");
  }

  /** Each file's content and time, and each folder. */
  public static Map<String, String> snapshot(Path root) throws IOException {
    var state = new TreeMap<String, String>();
    try (Stream<Path> paths = Files.walk(root)) {
      for (Path path : paths.toList()) {
        state.put(
            path.toString(),
            Files.isDirectory(path)
                ? ""
                : new Fingerprint().add(Files.readAllBytes(path)).hex()
                    + Files.getLastModifiedTime(path));
      }
    }
    return state;
  }
}
