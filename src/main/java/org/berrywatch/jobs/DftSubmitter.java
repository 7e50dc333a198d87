package org.berrywatch.jobs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.berrywatch.io.FileStamp;
import org.berrywatch.io.Fingerprint;
import org.berrywatch.io.Listing;
import org.berrywatch.io.TypedText;

/** Submits the user's job script once in each folder of a remedy, and follows those jobs. */
public record DftSubmitter(Slurm slurm, Path template) {
  private static final int LAST_LINES = 5;
  private static final String OUTPUT = "(?i).*(out|err|log|\\.[oe]\\d+)";
  private static final String PREFIX = "berrywatch-dft-";
  public static final String MARK = ".submitted";
  private static final String SIGNATURE = "\n# Written by berrywatch from remedy.template: ";

  public static boolean isSubmitted(Path run) {
    return !Files.notExists(run.resolve(MARK));
  }

  /**
   * Submits those that have not been, as far as the limit on jobs allows.
   *
   * @param runs those that have not finished
   * @param lateFiles files that were written after this time may not show yet
   * @return how the job of each run ended, where it has
   */
  public Map<Path, String> submit(List<Path> runs, Instant lateFiles) throws IOException {
    var jobs = new LinkedHashMap<Path, Slurm.Handle>();
    runs.stream()
        .filter(run -> isSubmitted(run) || Files.exists(run.resolve("job.sh")))
        .forEach(run -> jobs.put(run, handle(run)));
    Map<Slurm.Handle, String> states = slurm.states(jobs.values());
    long room =
        slurm.settings().jobs()
            - states.values().stream().filter(state -> !Slurm.hasEnded(state)).count();
    var endings = new LinkedHashMap<Path, String>();
    for (Path run : runs) {
      Path script = run.resolve("job.sh");
      String state = jobs.containsKey(run) ? states.getOrDefault(jobs.get(run), "") : "";
      if (isSubmitted(run) && state.isEmpty() && neverArrived(run, lateFiles)) {
        Slurm.Handle again = slurm.submit(name(script), script, List.of());
        Files.delete(run.resolve(MARK));
        mark(run, again);
      } else if (isSubmitted(run)) {
        ending(run, state, lateFiles).ifPresent(ending -> endings.put(run, ending));
      } else if (jobs.containsKey(run)
          && (!state.isEmpty() || FileStamp.of(run).modified() > FileStamp.of(script).modified())) {
        // A daemon that was killed after sbatch and before the mark left a job in the queue, or its
        // output.
        mark(run, handle(run));
      } else if (room-- > 0) {
        writeScript(script, run);
        mark(run, slurm.submit(name(script), script, List.of()));
      }
    }
    return endings;
  }

  /**
   * Whether sbatch gave no id, and nothing has been written in the folder for so long that it made
   * no job either.
   */
  private static boolean neverArrived(Path run, Instant lateFiles) throws IOException {
    long marked = FileStamp.of(run.resolve(MARK)).modified();
    return handle(run).id().isEmpty()
        && Files.exists(run.resolve("job.sh"))
        && TimeUnit.NANOSECONDS.toMillis(marked) < lateFiles.toEpochMilli()
        && Listing.names(run).stream()
            .noneMatch(
                name ->
                    name.matches(OUTPUT)
                        || FileStamp.of(run.resolve(name)).modified()
                            > marked + TimeUnit.SECONDS.toNanos(1));
  }

  private static void mark(Path run, Slurm.Handle job) throws IOException {
    Files.writeString(
        run.resolve(MARK), job.name() + "\n" + job.receipt(), StandardOpenOption.CREATE_NEW);
  }

  private static Slurm.Handle handle(Path run) {
    String mark = Ending.tail(run.resolve(MARK));
    return Slurm.Handle.of(mark.lines().findFirst().orElse(name(run.resolve("job.sh"))), mark);
  }

  /** A job that is only absent, or that completed, gets time for its files to appear. */
  private static Optional<String> ending(Path run, String state, Instant lateFiles)
      throws IOException {
    if (!state.isEmpty() && !Slurm.hasEnded(state)) {
      return Optional.empty();
    }
    List<FileStamp> files =
        Listing.names(run).stream()
            .map(run::resolve)
            .filter(Files::isRegularFile)
            .map(FileStamp::of)
            .sorted(Comparator.comparingLong(FileStamp::modified))
            .toList();
    boolean failed = !state.isEmpty() && !state.equals("COMPLETED");
    if (!failed
        && TimeUnit.NANOSECONDS.toMillis(files.get(files.size() - 1).modified())
            > lateFiles.toEpochMilli()) {
      return Optional.empty();
    }
    var words =
        new StringBuilder(
            state.isEmpty() ? "it has left the queue." : "it ended as " + state + ".");
    List<FileStamp> outputs =
        files.stream()
            .filter(file -> file.size() > 0 && Listing.nameOf(Path.of(file.path())).matches(OUTPUT))
            .toList();
    for (FileStamp output : outputs.subList(Math.max(0, outputs.size() - 2), outputs.size())) {
      List<String> lines =
          Ending.tail(Path.of(output.path()))
              .lines()
              .map(String::strip)
              .filter(line -> !line.isEmpty())
              .map(line -> line.substring(0, Math.min(200, line.length())))
              .toList();
      words
          .append(' ')
          .append(Listing.nameOf(Path.of(output.path())))
          .append(" ends with: ")
          .append(
              String.join(
                  " | ", lines.subList(Math.max(0, lines.size() - LAST_LINES), lines.size())));
    }
    // Slurm can report a failure before its output shows.
    return outputs.isEmpty()
            && TimeUnit.NANOSECONDS.toMillis(files.get(files.size() - 1).modified())
                > lateFiles.toEpochMilli()
        ? Optional.empty()
        : Optional.of(words.toString());
  }

  /**
   * The last line holds a checksum of the rest, so a script that the user wrote or edited is left
   * as it is.
   */
  private void writeScript(Path script, Path run) throws IOException {
    if (Files.exists(script, LinkOption.NOFOLLOW_LINKS)) {
      String old = TypedText.read(script);
      if (Files.isSymbolicLink(script)
          || !old.equals(signed(old.substring(0, Math.max(0, old.lastIndexOf(SIGNATURE)))))) {
        return;
      }
    }
    Files.writeString(
        script,
        signed(TypedText.read(template).replace("{{folder}}", Programs.quoted(run.toString()))));
  }

  private static String signed(String text) {
    return text + SIGNATURE + new Fingerprint().add(text).hex() + "\n";
  }

  private static String name(Path script) {
    return PREFIX + new Fingerprint().add(FileStamp.of(script).digestText()).hex();
  }
}
