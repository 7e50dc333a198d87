package org.berrywatch.notify;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.berrywatch.settings.Settings;
import org.berrywatch.store.Database;
import org.berrywatch.testing.TestClock;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CourierTest {
  private static final Channel MAIL =
      new Channel("mail", Settings.Events.BOTH, 10, false, Duration.ZERO);

  private final TestClock clock = new TestClock();
  private final List<String> delivered = new ArrayList<>();
  private Database database;
  private Courier.Sender obstacle = (channel, batch) -> {};

  @BeforeEach
  void open(@TempDir Path folder) throws IOException {
    database = Database.open(folder);
  }

  @AfterEach
  void close() {
    database.close();
  }

  private Courier courier(String... chains) {
    Courier.Sender sender =
        (channel, batch) -> {
          obstacle.send(channel, batch);
          batch.notices().forEach(notice -> delivered.add(notice.chain() + batch.served()));
        };
    var courier = new Courier(MAIL, database, sender, () -> false, clock);
    database.transaction(
        sql -> {
          courier.enqueue(sql, Arrays.stream(chains).map(Notices::firing).toList());
          return 0;
        });
    return courier;
  }

  private void failWith(IOException failure) {
    obstacle =
        (channel, batch) -> {
          throw failure;
        };
  }

  @Test
  void aFullDiskIsKnownAcrossARestartAndUntilTheChannelWorks() {
    failWith(new FileSystemException("/results/x", null, "Disk quota exceeded"));
    courier("x").deliver();
    Courier restarted = courier();
    assertThat(restarted.foundDiskFull()).isTrue();
    obstacle = (channel, batch) -> {};
    restarted.deliver();
    assertThat(restarted.foundDiskFull()).isFalse();
    assertThat(delivered).containsExactly("x[]");
  }

  @Test
  void aPathWithQuotaInItIsNoFullDisk() {
    failWith(new AccessDeniedException("/quota/results/x"));
    Courier courier = courier("x");
    courier.deliver();
    assertThat(courier.state().lastError()).contains("quota");
    assertThat(courier.foundDiskFull()).isFalse();
  }

  @Test
  void aBugOnOneNoticeKeepsItAndLetsTheOthersGo() {
    obstacle =
        (channel, batch) -> {
          if (batch.notices().stream().anyMatch(notice -> notice.chain().equals("y"))) {
            throw new IllegalStateException("a bug");
          }
        };
    Courier courier = courier("x", "y", "z");
    courier.deliver();
    assertThat(delivered).containsExactly("x[]", "z[]");
    assertThat(courier.state().pending()).isOne();
  }

  @Test
  void everyNoticeOfABatchRemembersEveryRecipientWhoHasIt() {
    failWith(DeliveryDeferred.ofSome("450", List.of("b", "a")));
    courier("x", "y").deliver();
    obstacle = (channel, batch) -> {};
    Courier restarted = courier("z");
    restarted.deliver();
    assertThat(delivered).containsExactlyInAnyOrder("x[a, b]", "y[a, b]", "z[]");
    assertThat(restarted.state().pending()).isZero();
  }
}
