package org.berrywatch.watch;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import org.berrywatch.chain.Candidate;
import org.berrywatch.chain.Inputs;
import org.jspecify.annotations.Nullable;

/** A chain that the scan has found, and how long its files have stood still. */
final class Watched {
  /**
   * A settled chain is looked at again after a tenth of the time that it has stood still, and at
   * least this often.
   */
  private static final Duration LONGEST_REST = Duration.ofMinutes(15);

  private final Path root;
  private Candidate found;
  private Candidate candidate;
  private @Nullable Inputs inputs;
  private Instant lookedAt = Instant.EPOCH;
  private Instant stillSince = Instant.EPOCH;
  private Instant nextLook = Instant.EPOCH;
  private boolean urgent;

  /** A chain that was judged before the daemon started can wait its turn for a first look. */
  Watched(Path root, Candidate found, boolean urgent) {
    this.root = root;
    this.found = found;
    this.urgent = urgent;
    candidate = found;
  }

  Path root() {
    return root;
  }

  /** As the scan found it, without remedies from elsewhere. */
  Candidate found() {
    return found;
  }

  Candidate candidate() {
    return candidate;
  }

  @Nullable Inputs inputs() {
    return inputs;
  }

  Instant nextLook() {
    return nextLook;
  }

  boolean urgent() {
    return urgent;
  }

  void hurry() {
    urgent = true;
  }

  void update(Candidate again) {
    if (!again.equals(found)) {
      found = again;
      urgent = true;
    }
  }

  /** Notes the state of its files, and says whether that has changed since a look before. */
  boolean saw(Candidate whole, Inputs seen, Instant now) {
    boolean first = inputs == null;
    boolean changed = inputs == null || !inputs.sameAs(seen);
    if (changed) {
      // The files' own times are trusted only for the span in which nobody looked: their clock is
      // another machine's.
      stillSince = first ? Collections.min(List.of(now, Instant.ofEpochMilli(seen.newest()))) : now;
    }
    candidate = whole;
    inputs = seen;
    lookedAt = now;
    return changed && !first;
  }

  Duration still() {
    return Duration.between(stillSince, lookedAt);
  }

  /** Leaves it alone for a while, but not past {@code latest}. */
  void rest(Instant latest) {
    urgent = false;
    nextLook =
        Collections.min(
            List.of(lookedAt.plus(still().dividedBy(10)), lookedAt.plus(LONGEST_REST), latest));
  }
}
