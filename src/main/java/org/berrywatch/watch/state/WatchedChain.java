package org.berrywatch.watch.state;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.FileState;
import org.berrywatch.discovery.Member;
import org.jspecify.annotations.Nullable;

/** A chain that the scan has found, with the last look at its files. Only the scan changes it. */
public final class WatchedChain {
  /**
   * A settled chain is looked at again after a tenth of the time that it has stood still, and at
   * least this often.
   */
  private static final Duration LONGEST_REST = Duration.ofMinutes(15);

  /**
   * One look at a chain's files.
   *
   * @param candidate its runs, with those of remedies from outside its folder
   * @param changed whether the files differ from those of the look before
   */
  public record Look(
      Candidate candidate, FileState files, Instant time, Instant stillSince, boolean changed) {
    public Duration still() {
      return Duration.between(stillSince, time);
    }
  }

  private final Path root;
  private Candidate found;
  private List<Path> runFolders;
  private @Nullable Look look;
  private Instant nextLook = Instant.EPOCH;
  private boolean urgent;

  /**
   * A chain that was judged before the daemon started is not urgent, so a restart does not look
   * into all at once.
   */
  public WatchedChain(Path root, Candidate found, boolean urgent) {
    this.root = root;
    this.found = found;
    this.urgent = urgent;
    runFolders = foldersOf(found);
  }

  private static List<Path> foldersOf(Candidate chain) {
    return chain.members().stream().map(Member::folder).toList();
  }

  /** These are kept ready, since every poll asks every chain for them. */
  public List<Path> runFolders() {
    return runFolders;
  }

  public Path root() {
    return root;
  }

  public String key() {
    return found.key();
  }

  /** Its runs as the scan found them, without remedies from elsewhere. */
  public Candidate found() {
    return found;
  }

  public Optional<Look> look() {
    return Optional.ofNullable(look);
  }

  public Look lastLook() {
    return look().orElseThrow();
  }

  public Instant nextLook() {
    return nextLook;
  }

  /** Whether the next poll looks into it. */
  public boolean urgent() {
    return urgent;
  }

  public void hurry() {
    urgent = true;
  }

  public void update(Candidate again) {
    urgent |= !again.equals(found);
    found = again;
    runFolders = foldersOf(again);
  }

  public void forgetLook() {
    look = null;
  }

  public Look saw(Candidate whole, FileState files, Instant now) {
    boolean changed = look != null && !look.files.sameAs(files);
    // The files' own times are another machine's, so they count only for the time before the first
    // look.
    Instant stillSince =
        look == null
            ? Collections.min(List.of(now, Instant.ofEpochMilli(files.newest())))
            : look.stillSince;
    look = new Look(whole, files, now, changed ? now : stillSince, changed);
    return look;
  }

  /** Leaves it alone for a while, but not past {@code latest}. */
  public void rest(Instant latest) {
    Look last = lastLook();
    urgent = false;
    Duration pause = Collections.min(List.of(last.still().dividedBy(10), LONGEST_REST));
    nextLook = Collections.min(List.of(last.time.plus(pause), latest));
  }
}
