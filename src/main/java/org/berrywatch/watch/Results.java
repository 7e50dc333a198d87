package org.berrywatch.watch;

import java.time.Clock;
import java.util.List;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.notify.Notice;
import org.berrywatch.report.Campaign;

/** Records what is known of a chain, and puts a result that is new into the outbox. */
public record Results(Ledger ledger, Alerts alerts, Clock clock) {
  /**
   * For a wait that a look showed. The next scan would find it again, so it is not stored by
   * itself.
   */
  public void noteWait(Readiness.Waiting waiting) {
    String key = waiting.chain().key();
    ledger.commit(
        key,
        ledger.get(key).waiting(waiting.chain().lastLook().files(), waiting.awaited()),
        List.of());
  }

  /** For a wait that it took a computation to learn. */
  public void storeWait(Outcome.Computed computed) {
    ledger.store(
        computed.key(),
        ledger.get(computed.key()).waiting(computed.files(), computed.result().errors()));
  }

  /** Stores a result together with its notices, so that a crash leaves both or neither. */
  public void publish(Outcome.Computed computed) {
    ChainState state = ledger.get(computed.key());
    ChainResult result = computed.result().recorded(computed.files(), List.of());
    String content = Digests.content(result);
    ChainState.Published earlier = state.verdict();
    boolean known = earlier != null && earlier.content().equals(content);
    var published =
        new ChainState.Published(
            content,
            computed.files(),
            earlier != null && known
                ? earlier.summary()
                : Campaign.Chain.of(result, clock.instant()));
    alerts.commitWith(
        computed.key(),
        state.published(published, computed.retry()),
        result,
        known ? List.of() : List.of(Notice.of(result)));
  }
}
