package org.berrywatch.jobs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.berrywatch.io.AtomicFile;
import org.berrywatch.io.FileStamp;
import org.berrywatch.io.Fingerprint;
import org.berrywatch.io.Listing;
import org.berrywatch.io.TypedText;

/** Submits the user's job script once in each folder of a remedy, and follows those jobs. */
public record RemedyJobs(Scheduler scheduler, int maxJobs, Path template) {
  private static final String PREFIX = "berrywatch-dft-";
  private static final String SCRIPT = "job.sh";
  public static final String MARK = ".submitted";
  private static final String SIGNATURE = "\n# Written by berrywatch from remedy.template: ";

  public static boolean isSubmitted(Path run) {
    return !Files.notExists(run.resolve(MARK));
  }

  /**
   * Submits the runs that have no job yet, as far as the limit on jobs allows.
   *
   * @param runs those that have not finished
   * @param lateFiles files that were written after this time may not show yet
   * @return how the job of each run ended, where it has
   */
  public Map<Path, String> submit(List<Path> runs, Instant lateFiles) throws IOException {
    var jobs = new LinkedHashMap<Path, Ticket>();
    runs.stream()
        .filter(run -> isSubmitted(run) || Files.exists(run.resolve(SCRIPT)))
        .forEach(run -> jobs.put(run, ticket(run)));
    Map<Ticket, JobState> states = scheduler.states(jobs.values());
    long room = maxJobs - states.values().stream().filter(JobState::isAlive).count();
    var endings = new LinkedHashMap<Path, String>();
    for (Path run : runs) {
      Path script = run.resolve(SCRIPT);
      JobState state = Optional.ofNullable(jobs.get(run)).map(states::get).orElse(JobState.UNKNOWN);
      boolean known = state.kind() != JobState.Kind.UNKNOWN;
      if (isSubmitted(run) && !known && neverArrived(run, lateFiles)) {
        Ticket again = scheduler.submit(name(script), script, new Scheduler.Needs.AsScripted());
        Files.delete(run.resolve(MARK));
        mark(run, again);
      } else if (isSubmitted(run)) {
        ending(run, state, lateFiles).ifPresent(ending -> endings.put(run, ending));
      } else if (jobs.containsKey(run) && (known || modified(run) > modified(script))) {
        // A daemon that was killed between submitting and marking has left a job or its output.
        mark(run, ticket(run));
      } else if (room-- > 0) {
        writeScript(script, run);
        mark(run, scheduler.submit(name(script), script, new Scheduler.Needs.AsScripted()));
      }
    }
    return endings;
  }

  /**
   * Whether the submission gave no id, and nothing has been written in the folder for so long that
   * it made no job either.
   */
  private static boolean neverArrived(Path run, Instant lateFiles) throws IOException {
    long marked = modified(run.resolve(MARK));
    long justAfter = marked + TimeUnit.SECONDS.toNanos(1);
    return ticket(run).id().isEmpty()
        && Files.exists(run.resolve(SCRIPT))
        && TimeUnit.NANOSECONDS.toMillis(marked) < lateFiles.toEpochMilli()
        && Listing.names(run).stream()
            .noneMatch(
                name -> OutputTail.isOutput(name) || modified(run.resolve(name)) > justAfter);
  }

  /** When a file was last written, in nanoseconds. */
  private static long modified(Path file) {
    return FileStamp.of(file).modified();
  }

  private static void mark(Path run, Ticket job) throws IOException {
    Files.writeString(
        run.resolve(MARK), job.name() + "\n" + job.receipt(), StandardOpenOption.CREATE_NEW);
  }

  private static Ticket ticket(Path run) {
    String mark = OutputTail.tail(run.resolve(MARK));
    return Ticket.of(
        mark.lines().findFirst().orElse(name(run.resolve(SCRIPT))),
        mark.lines().skip(1).findFirst().orElse(""));
  }

  /** A job that is only absent, or that completed, gets time for its files to appear. */
  private static Optional<String> ending(Path run, JobState state, Instant lateFiles)
      throws IOException {
    if (state.isAlive()) {
      return Optional.empty();
    }
    long newest =
        Listing.names(run).stream()
            .map(run::resolve)
            .filter(Files::isRegularFile)
            .mapToLong(RemedyJobs::modified)
            .max()
            .orElse(0);
    String words = OutputTail.in(run);
    // A scheduler can report a failure before its output shows.
    boolean explained =
        (state.wasStopped() || state.kind() == JobState.Kind.FAILED) && !words.isEmpty();
    if (!explained && TimeUnit.NANOSECONDS.toMillis(newest) > lateFiles.toEpochMilli()) {
      return Optional.empty();
    }
    String how = state.word().isEmpty() ? "it has left the queue" : "it ended as " + state.word();
    return Optional.of((how + ". " + words).strip());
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
    String text = TypedText.read(template).replace("{{folder}}", Programs.quoted(run.toString()));
    // Renaming the draft leaves the folder newer than the script, which would pass for a job's
    // output.
    AtomicFile.write(script, signed(text), List.of(template));
    Files.setLastModifiedTime(script, Files.getLastModifiedTime(run));
  }

  private static String signed(String text) {
    return text + SIGNATURE + new Fingerprint().add(text).hex() + "\n";
  }

  private static String name(Path script) {
    return PREFIX + new Fingerprint().add(FileStamp.of(script).digestText()).hex();
  }
}
