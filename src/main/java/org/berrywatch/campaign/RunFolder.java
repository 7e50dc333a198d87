package org.berrywatch.campaign;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.inputs.Deck;
import org.berrywatch.io.AtomicFile;
import org.berrywatch.io.FileStamp;
import org.berrywatch.io.Listing;
import org.berrywatch.jobs.OutputTail;
import org.berrywatch.jobs.Programs;
import org.berrywatch.plan.RunFolders;

/**
 * The folder of one attempt. What is submitted is a short script of berrywatch's around the user's.
 * It first claims the folder by making a directory, which only one job can do on any file system,
 * so an attempt that is submitted twice still runs once. It then shows that it lives by touching
 * that directory, and leaves the script's exit code.
 */
record RunFolder(Path path) {
  static final Duration HEARTBEAT = Duration.ofSeconds(20);

  private static final String CLAIM = ".claim";
  private static final String EXIT = ".exit";
  private static final Pattern STATES =
      Pattern.compile(
          "wfc(up|dw)?\\d+\\.(dat|hdf5)|.*\\.wfc\\d*|WAVECAR|vaspwave\\.h5|.*_WFK(\\.nc)?");

  /** Gives the first of stem, stem-2, … that is accepted and names nothing in a folder yet. */
  static String unusedName(Path parent, String stem, Predicate<String> accepted) {
    String name = stem;
    int count = 1;
    while (!accepted.test(name) || Files.exists(parent.resolve(name), LinkOption.NOFOLLOW_LINKS)) {
      name = stem + "-" + ++count;
    }
    return name;
  }

  /** Writes the inputs all or not at all, and takes over an earlier attempt's restart files. */
  void create(Deck.Inputs inputs, Optional<Path> restart) throws IOException {
    if (Files.notExists(path)) {
      Files.createDirectories(Listing.parentOf(path));
      new RunFolders(Map.of(Listing.nameOf(path), inputs), Map.of())
          .writeTo(Listing.parentOf(path));
    }
    if (restart.isPresent() && Files.isDirectory(restart.get(), LinkOption.NOFOLLOW_LINKS)) {
      Files.move(restart.get(), path.resolve(Listing.nameOf(restart.get())));
    }
  }

  /** Writes the two scripts, and gives the one to submit. */
  Path script(JobScript script, Path source) throws IOException {
    String folder = Programs.quoted(path.toString());
    AtomicFile.write(
        path.resolve("job.sh"),
        script.text().replace("{{folder}}", folder) + "\n",
        List.of(source));
    Path start = path.resolve("start.sh");
    String directives = String.join("\n", script.directives());
    String interpreter =
        script.interpreter().stream().map(Programs::quoted).collect(Collectors.joining(" "));
    AtomicFile.write(
        start,
        """
        #!/bin/sh
        %1$s
        cd %2$s && mkdir %3$s || exit
        (while sleep %4$s && kill -0 $$; do touch %3$s; done) >/dev/null 2>&1 </dev/null &
        %5$s job.sh >job.log 2>&1
        code=$?
        kill $! 2>/dev/null
        echo $code >%6$s.part && mv %6$s.part %6$s
        exit $code
        """
            .formatted(directives, folder, CLAIM, HEARTBEAT.toSeconds(), interpreter, EXIT),
        List.of(source));
    Files.setPosixFilePermissions(start, PosixFilePermissions.fromString("rwx------"));
    return start;
  }

  boolean isClaimed() {
    return !Files.notExists(path.resolve(CLAIM));
  }

  /** Claims the folder in place of its job, and says whether that job can now never start. */
  boolean bar() throws IOException {
    try {
      Files.createDirectories(path);
      Files.createDirectory(path.resolve(CLAIM));
      return true;
    } catch (FileAlreadyExistsException started) {
      return false;
    }
  }

  OptionalInt exitCode() {
    String code = OutputTail.tail(path.resolve(EXIT)).strip();
    return code.matches("\\d{1,3}") ? OptionalInt.of(Integer.parseInt(code)) : OptionalInt.empty();
  }

  /** When its job last showed that it lives. */
  Instant lastSign() {
    return Instant.EPOCH.plusNanos(
        Math.max(
            FileStamp.of(path.resolve(CLAIM)).modified(),
            FileStamp.of(path.resolve(EXIT)).modified()));
  }

  /** Deletes the wavefunctions, and follows no link out of the folder. */
  void discardStates() throws IOException {
    if (!Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
      return;
    }
    try (Stream<Path> files = Files.find(path, 4, (file, kind) -> kind.isRegularFile())) {
      for (Path file : files.filter(f -> STATES.matcher(Listing.nameOf(f)).matches()).toList()) {
        Files.delete(file);
      }
    }
  }
}
