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
   * The cause that computations and remedies share when the scheduler does not answer. Every other
   * cause is its subject.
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

  private final StateStore ledger;
  private final Clock clock;
  private final Map<String, Trouble> troubles;
  private final Set<String> seenInThisLook = new HashSet<>();

  MachineTroubles(StateStore ledger, Map<String, Trouble> stored, Clock clock) {
    this.ledger = ledger;
    this.clock = clock;
    troubles = new ConcurrentSkipListMap<>(stored);
  }

  public Map<String, Trouble> all() {
    return Collections.unmodifiableMap(troubles);
  }

  /** A poll begins. */
  public synchronized void nextLook() {
    seenInThisLook.clear();
  }

  /** For a trouble that will not pass by itself, which fires at once. */
  public void raise(Object subject, Finding finding) {
    note(subject.toString(), trouble(subject, finding), true);
  }

  /**
   * For one that often passes, which fires if the look before saw it too. That may have been an
   * earlier call's.
   */
  public synchronized void suspect(String cause, Trouble trouble) {
    note(cause, trouble, seenInThisLook.add(cause) && troubles.containsKey(cause));
  }

  public Trouble trouble(Object subject, Finding finding) {
    return new Trouble(
        subject.toString(), ledger.others().owner().map(Path::toString).orElse(""), finding, null);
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
      ledger.commit(sql -> TABLE.put(sql, cause, trouble), notices);
    } catch (UncheckedIOException e) {
      // A full disk must be heard of even when it is the outbox's own.
      notices.forEach(ledger::sendFromMemory);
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
    return !trouble.owner.isEmpty() && ledger.others().have(Path.of(trouble.owner));
  }

  public synchronized void remove(String cause, List<Finding> why) {
    Trouble known = Objects.requireNonNull(troubles.get(cause));
    ledger.commit(
        sql -> TABLE.remove(sql, cause),
        known.alert == null
            ? List.of()
            : List.of(
                Notice.of(Alert.resolved(known.subject, known.alert, why, clock.instant()), null)));
    troubles.remove(cause);
  }
}
