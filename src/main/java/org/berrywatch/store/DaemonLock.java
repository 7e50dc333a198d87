package org.berrywatch.store;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.berrywatch.io.Host;
import org.berrywatch.io.Json;
import org.berrywatch.io.OwnFile;
import org.berrywatch.io.Quantities;
import org.berrywatch.settings.SettingsError;

/**
 * Keeps a second daemon out of a folder. File locks cannot be trusted between hosts, so the file
 * also names its holder, who keeps its modification time fresh.
 */
public final class DaemonLock implements AutoCloseable {
  public static final Duration HEARTBEAT = Duration.ofSeconds(20);

  /** Longer than NFS caches a file's time. */
  static final Duration EXPIRY = Duration.ofMinutes(3);

  private static final String NAME = ".daemon";
  private static final OwnFile CLAIM =
      OwnFile.beginningWith("\\{\"host\":\"[^\"]*\",\"pid\":\\d+,\"started\":");

  /**
   * A process.
   *
   * @param started in milliseconds, which tells it from a later one with the same pid
   * @param once whether it ends by itself, so that waiting for it makes sense
   */
  public record Holder(String host, long pid, long started, boolean once) {
    public Holder(String host, long pid, long started) {
      this(host, pid, started, false);
    }

    public Holder endingByItself(boolean ends) {
      return new Holder(host, pid, started, ends);
    }

    public static Holder self() {
      return new Holder(
          Host.name(), ProcessHandle.current().pid(), startOf(ProcessHandle.current()));
    }

    private static long startOf(ProcessHandle process) {
      return process.info().startInstant().map(Instant::toEpochMilli).orElse(0L);
    }

    /** A zombie has no command any more. */
    private boolean livesHere() {
      return ProcessHandle.of(pid)
          .filter(p -> Math.abs(startOf(p) - started) < 2000 && p.info().command().isPresent())
          .isPresent();
    }

    @Override
    public String toString() {
      return "host " + host + ", pid " + pid;
    }
  }

  private final Path file;
  private final Holder self;
  private final Clock clock;
  private final FileChannel guard;

  private DaemonLock(Path file, Holder self, Clock clock, FileChannel guard) {
    this.file = file;
    this.self = self;
    this.clock = clock;
    this.guard = guard;
  }

  /** The daemon that is working on a folder, on this host or another. */
  public static Optional<Holder> holder(Path folder, Clock clock) {
    try {
      Holder holder = Json.read(folder.resolve(NAME), Holder.class);
      boolean alive =
          Host.name().equals(holder.host)
              ? holder.livesHere()
              : Files.getLastModifiedTime(folder.resolve(NAME))
                  .toInstant()
                  .plus(EXPIRY)
                  .isAfter(clock.instant());
      return alive ? Optional.of(holder) : Optional.empty();
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  /**
   * Takes a folder.
   *
   * @throws SettingsError if another daemon has it
   */
  public static DaemonLock acquire(Path folder, Holder self, Clock clock) throws IOException {
    FileChannel guard =
        FileChannel.open(
            Files.createDirectories(folder).resolve(NAME + "-lock"),
            StandardOpenOption.CREATE,
            StandardOpenOption.WRITE,
            LinkOption.NOFOLLOW_LINKS);
    try {
      boolean free = tryLock(guard);
      Optional<Holder> other = holder(folder, clock);
      if (!free || other.isPresent()) {
        throw new SettingsError(
            "Another berrywatch ("
                + other.map(Holder::toString).orElse("just starting")
                + ") is using "
                + folder
                + ". Stop it first, or give this one its own --state and --results."
                + " If that host is down, its claim lapses within "
                + Quantities.spoken(EXPIRY)
                + ".");
      }
      CLAIM.write(folder.resolve(NAME), Json.line(self));
      var lock = new DaemonLock(folder.resolve(NAME), self, clock, guard);
      lock.beat();
      return lock;
    } catch (IOException | RuntimeException e) {
      guard.close();
      throw e;
    }
  }

  /**
   * The same, but a holder that ends by itself is waited for.
   *
   * @param pause runs between two attempts
   */
  public static DaemonLock acquire(
      Path folder, Holder self, Clock clock, Duration patience, Runnable pause) throws IOException {
    Instant limit = clock.instant().plus(patience);
    while (true) {
      try {
        return acquire(folder, self, clock);
      } catch (SettingsError taken) {
        if (!clock.instant().isBefore(limit)
            || !holder(folder, clock).map(Holder::once).orElse(true)) {
          throw taken;
        }
        pause.run();
      }
    }
  }

  private static boolean tryLock(FileChannel guard) {
    try {
      return guard.tryLock() != null;
    } catch (OverlappingFileLockException e) {
      return false;
    } catch (IOException e) {
      // The file system has no locks; the holder's name still guards.
      return true;
    }
  }

  /** Shows that this daemon lives, and says whether the folder is still its own. */
  public boolean beat() {
    try {
      if (Files.notExists(file)) {
        CLAIM.write(file, Json.line(self));
      } else if (!Json.read(file, Holder.class).equals(self)) {
        return false;
      }
      Files.setLastModifiedTime(file, FileTime.from(clock.instant()));
      return true;
    } catch (IOException e) {
      // A disk that fails for a moment is no reason to stop.
      return true;
    }
  }

  @Override
  public void close() throws IOException {
    try (guard) {
      if (CLAIM.is(file) && beat()) {
        Files.deleteIfExists(file);
      }
    }
  }
}
