package org.berrywatch.notify;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import org.berrywatch.dft.Finding;
import org.jspecify.annotations.Nullable;

/**
 * One line of alerts.jsonl.
 *
 * @param chain the chain's name, or the folder that the daemon has trouble with
 * @param resolves the id of the alert that a resolved notice ends
 */
public record Alert(
    String id,
    String time,
    String chain,
    State state,
    List<Finding> findings,
    @Nullable String resolves) {
  /** Whether the trouble begins or ends. */
  public enum State {
    FIRING,
    RESOLVED;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  public static Alert firing(String chain, List<Finding> findings, Instant time) {
    return of(chain, State.FIRING, findings, null, time);
  }

  /** A message for people that is no trouble, and so is never resolved. */
  public static Alert news(String subject, Finding finding, Instant time) {
    return firing(subject, List.of(finding), time);
  }

  public static Alert resolved(
      String chain, String firingId, List<Finding> findings, Instant time) {
    return of(chain, State.RESOLVED, findings, firingId, time);
  }

  private static Alert of(
      String chain, State state, List<Finding> findings, @Nullable String resolves, Instant time) {
    String second = time.truncatedTo(ChronoUnit.SECONDS).toString();
    return new Alert(UUID.randomUUID().toString(), second, chain, state, findings, resolves);
  }
}
