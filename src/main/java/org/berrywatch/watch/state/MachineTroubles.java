package org.berrywatch.watch.state;

import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;
import org.berrywatch.dft.Finding;
import org.berrywatch.notify.Alert;
import org.berrywatch.notify.Notice;
import org.berrywatch.store.Table;
import org.jspecify.annotations.Nullable;

/**
 * The troubles that are no single chain's, each under its cause: a root, a disk, the scheduler or a
 * channel. One fires once for all chains, and is resolved when it ends. The watchdog's thread may
 * raise one too.
 */
public final class MachineTroubles {
  static final Table<Trouble> TABLE = new Table<>("trouble", "cause", Trouble.class);

  /**
   * The cause that computations and remedies share when the scheduler does not answer. Most other
   * causes are their subjects.
   */
  public static final String SCHEDULER = "scheduler";

  /**
   * One trouble.
   *
   * @param subject the folder or channel that its alert names
   * @param owner the root of the cron line that raised it, which alone can see it end; empty for
   *     any other
   * @param alert the id of its alert; null while it has been seen only once
   */
  public record Trouble(String subject, String owner, Finding finding, @Nullable String alert) {}

  private final StateStore store;
  private final Clock clock;
  private final Map<String, Trouble> troubles;
  private final Set<String> seenInThisPoll = new HashSet<>();

  MachineTroubles(StateStore store, Map<String, Trouble> stored, Clock clock) {
    this.store = store;
    this.clock = clock;
    troubles = new ConcurrentSkipListMap<>(stored);
  }

  public Map<String, Trouble> all() {
    return Collections.unmodifiableMap(troubles);
  }

  /** A poll begins, in which the troubles of the last one may be seen again. */
  public synchronized void nextPoll() {
    seenInThisPoll.clear();
  }

  /** Fires at once, for a trouble that will not pass by itself. */
  public void raise(Object subject, Finding finding) {
    raise(subject.toString(), subject, finding);
  }

  public void raise(String cause, Object subject, Finding finding) {
    note(cause, trouble(subject, finding), true);
  }

  /**
   * Fires only if the poll before saw this trouble too, since it often passes by itself. That poll
   * may have been an earlier call's.
   */
  public synchronized void suspect(String cause, Trouble trouble) {
    note(cause, trouble, seenInThisPoll.add(cause) && troubles.containsKey(cause));
  }

  public void suspect(String cause, Path subject, Finding finding) {
    suspect(cause, trouble(subject, finding));
  }

  private Trouble trouble(Object subject, Finding finding) {
    return new Trouble(subject.toString(), store.others().owner(), finding, null);
  }

  /** Shows a trouble in the status, and fires it if that is asked for and it is not firing yet. */
  public synchronized void note(String cause, Trouble seen, boolean fire) {
    // A trouble from an earlier release, or from the alert log, is known by its subject alone.
    String key = troubles.containsKey(seen.subject) ? seen.subject : cause;
    Trouble known = troubles.get(key);
    if (known != null && (known.alert != null || !fire)) {
      troubles.put(key, new Trouble(known.subject, known.owner, seen.finding, known.alert));
      return;
    }
    Alert alert = Alert.firing(seen.subject, List.of(seen.finding), clock.instant());
    var trouble = new Trouble(seen.subject, seen.owner, seen.finding, fire ? alert.id() : null);
    List<Notice> notices = fire ? List.of(Notice.of(alert, null)) : List.of();
    try {
      store.commit(sql -> TABLE.put(sql, cause, trouble), notices);
    } catch (UncheckedIOException e) {
      // A full disk must be heard of even when it is the outbox's own.
      notices.forEach(store::sendFromMemory);
    }
    troubles.put(cause, trouble);
  }

  /** Ends a trouble, if it was seen at this subject and by this call. */
  public synchronized void end(Object subject) {
    troubles.forEach(
        (cause, known) -> {
          if (known.subject.equals(subject.toString()) && !isAnotherCalls(known)) {
            remove(cause, List.of());
          }
        });
  }

  public boolean isAnotherCalls(Trouble trouble) {
    return !trouble.owner.isEmpty() && store.others().have(Path.of(trouble.owner));
  }

  public synchronized void remove(String cause, List<Finding> why) {
    Trouble known = Objects.requireNonNull(troubles.get(cause));
    List<Notice> notices =
        known.alert == null
            ? List.of()
            : List.of(
                Notice.of(Alert.resolved(known.subject, known.alert, why, clock.instant()), null));
    store.commit(sql -> TABLE.remove(sql, cause), notices);
    troubles.remove(cause);
  }
}
