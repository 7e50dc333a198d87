package org.berrywatch.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.berrywatch.notify.Alert;
import org.berrywatch.notify.DeliveryDeferred;
import org.junit.jupiter.api.Test;

/** What each recipient is owed, and in which order. */
class DeliveryTest extends DaemonScenario {
  private List<String> mailed() {
    return daemon.mail.stream()
        .flatMap(batch -> batch.notices().stream())
        .map(notice -> notice.alert().state().toString())
        .toList();
  }

  @Test
  void aDeferredRecipientIsOwedTheNoticeAcrossARestart() throws IOException {
    daemon.deferring =
        batch ->
            Optional.of(DeliveryDeferred.ofSome("450 greylisted", List.of("first@example.org")));
    drop("x", "nonpolar", "polar");
    daemon.deferring = batch -> Optional.empty();
    restart();
    assertThat(daemon.mail)
        .singleElement()
        .satisfies(
            batch ->
                assertThat(
                        batch.pendingRecipients(List.of("first@example.org", "grey@example.org")))
                    .containsExactly("grey@example.org"));
  }

  @Test
  void aServerThatAsksForAPauseIsLeftAloneAcrossARestart() throws IOException {
    daemon.deferring = batch -> Optional.of(DeliveryDeferred.ofAll("429", Duration.ofMinutes(40)));
    drop("x", "nonpolar", "polar");
    daemon.deferring = batch -> Optional.empty();
    restart();
    assertThat(daemon.mailAttempts).isOne();
    daemon.clock.advance(Duration.ofMinutes(40));
    daemon.poll();
    assertThat(mailed()).containsExactly("firing");
  }

  @Test
  void anAlertNeverFollowsItsResolution() throws IOException {
    daemon.unwelcome = notice -> notice.alert().state() == Alert.State.FIRING;
    drop("x", "nonpolar", "polar");
    drop("x", "interp_1", "interp_2");
    daemon.settle();
    daemon.unwelcome = notice -> false;
    daemon.settle();
    assertThat(mailed()).containsExactly("resolved");
  }
}
