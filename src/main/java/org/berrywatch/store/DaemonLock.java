package org.berrywatch.store;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.locks.LockSupport;
import org.berrywatch.io.Host;
import org.berrywatch.io.Json;
import org.berrywatch.io.Listing;
import org.berrywatch.io.OwnFile;
import org.berrywatch.io.Quantities;
import org.berrywatch.settings.SettingsError;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a second daemon out of a folder. File locks cannot be trusted between hosts, so the file
 * also names its holder, who keeps its modification time fresh.
 */
public final class DaemonLock implements AutoCloseable {
  public static final Duration HEARTBEAT = Duration.ofSeconds(20);

  /** A claim lapses after this time, which is longer than NFS caches a file's time. */
  static final Duration EXPIRY = Duration.ofMinutes(3);

  /**
   * How long a process waits to see whether another replaced a dead holder's file at the same
   * moment.
   */
  private static final Duration RIVALS = Duration.ofMillis(500);

  private static final String NAME = ".daemon";
  private static final OwnFile CLAIM =
      OwnFile.beginningWith("\\{\"host\":\"[^\"]*\",\"pid\":\\d+,\"started\":");

  /**
   * A process.
   *
   * @param started in milliseconds, which tells it from a later one with the same pid
   * @param task tells apart calls that end by themselves, and are worth waiting for; null for a
   *     daemon
   */
  public record Holder(String host, long pid, long started, @Nullable String task) {
    public Holder doing(@Nullable String work) {
      return new Holder(host, pid, started, work);
    }

    public boolean once() {
      return task != null;
    }

    public static Holder self() {
      ProcessHandle process = ProcessHandle.current();
      return new Holder(Host.name(), process.pid(), startOf(process), null);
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

  /**
   * What the file holds: the holder, and the folder that it holds. A copy of that folder has
   * another path and another inode, while a second mount or a move changes only the path.
   */
  record Claim(
      String host,
      long pid,
      long started,
      @Nullable String task,
      @Nullable String path,
      @Nullable String inode) {
    static Claim of(Holder self, Path folder) throws IOException {
      String path = folder.toRealPath().toString();
      String inode = String.valueOf(Files.getAttribute(folder, "unix:ino"));
      return new Claim(self.host, self.pid, self.started, self.task, path, inode);
    }

    Holder holder() {
      return new Holder(host, pid, started, task);
    }

    boolean isOf(Path folder) throws IOException {
      Claim here = of(holder(), folder);
      return path == null || path.equals(here.path) || Objects.equals(inode, here.inode);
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
    Path file = folder.resolve(NAME);
    try {
      Claim claim = Json.read(file, Claim.class);
      Holder holder = claim.holder();
      boolean alive =
          Host.name().equals(holder.host)
              ? holder.livesHere()
              : Files.getLastModifiedTime(file).toInstant().plus(EXPIRY).isAfter(clock.instant());
      return alive && claim.isOf(folder) ? Optional.of(holder) : Optional.empty();
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  /**
   * Takes a folder. A holder that ends by itself is waited for, unless it has the same task.
   *
   * @param pause runs between two attempts
   * @throws SettingsError if another daemon has it
   */
  public static DaemonLock acquire(
      Path folder, Holder self, Clock clock, Duration patience, Runnable pause) throws IOException {
    Instant limit = clock.instant().plus(patience);
    DaemonLock lock;
    while ((lock = tryAcquire(folder, self, clock)) == null) {
      Holder other = holder(folder, clock).orElse(null);
      boolean worthWaiting =
          other == null || (other.once() && !Objects.equals(other.task, self.task));
      if (!worthWaiting || !clock.instant().isBefore(limit)) {
        throw inUse(folder, other);
      }
      pause.run();
    }
    lock.beat();
    return lock;
  }

  private static @Nullable DaemonLock tryAcquire(Path folder, Holder self, Clock clock)
      throws IOException {
    Path guardFile = Files.createDirectories(folder).resolve(NAME + "-lock");
    FileChannel guard = FileChannel.open(guardFile, CREATE, WRITE, LinkOption.NOFOLLOW_LINKS);
    boolean won = false;
    try {
      won = tryLock(guard) && holder(folder, clock).isEmpty() && claim(folder, self, clock);
      return won ? new DaemonLock(folder.resolve(NAME), self, clock, guard) : null;
    } finally {
      if (!won) {
        guard.close();
      }
    }
  }

  /**
   * Says whether this process got the folder. Making a link is atomic on every network file system,
   * so of two nodes only one gets a free folder. A dead holder's file is replaced, and then the
   * last to replace it wins.
   */
  private static boolean claim(Path folder, Holder self, Clock clock) throws IOException {
    Path file = folder.resolve(NAME);
    String text = Json.line(Claim.of(self, folder));
    Path draft = folder.resolve(NAME + "-" + UUID.randomUUID());
    try {
      Files.writeString(draft, text, StandardOpenOption.CREATE_NEW);
      try {
        Files.createLink(file, draft);
        return true;
      } catch (IOException takenOrWithoutLinks) {
        if (holder(folder, clock).isPresent()) {
          return false;
        } else if (!CLAIM.mayReplace(file)) {
          throw new IOException(
              file + " is in the way, and berrywatch does not replace what it did not write");
        }
        Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        LockSupport.parkNanos(RIVALS.toNanos());
        return Files.readString(file).equals(text);
      }
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  /** Whether a folder's file system has locks, without which H2 opens no file. */
  static boolean hasLocks(Path folder) throws IOException {
    Path file = Files.createTempFile(Files.createDirectories(folder), NAME, null);
    try (FileChannel probe = FileChannel.open(file, WRITE, StandardOpenOption.DELETE_ON_CLOSE)) {
      try {
        return probe.tryLock() != null;
      } catch (IOException e) {
        return false;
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
        CLAIM.write(file, Json.line(Claim.of(self, Listing.parentOf(file))));
      } else if (!Json.read(file, Holder.class).equals(self)) {
        return false;
      }
      Files.setLastModifiedTime(file, FileTime.from(clock.instant()));
    } catch (IOException e) {
      // A disk that fails for a moment is no reason to stop.
    }
    return true;
  }

  @Override
  public void close() throws IOException {
    try (guard) {
      if (CLAIM.is(file) && beat()) {
        Files.deleteIfExists(file);
      }
    }
  }

  private static SettingsError inUse(Path folder, @Nullable Holder other) {
    return new SettingsError(
        """
        Another berrywatch (%s) is using %s. Stop it first, or give this one its own --state and \
        --results. If that host is down, its claim lapses within %s.\
        """
            .formatted(other == null ? "just starting" : other, folder, Quantities.spoken(EXPIRY)));
  }
}
