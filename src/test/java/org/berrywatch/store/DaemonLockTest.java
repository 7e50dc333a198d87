package org.berrywatch.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.berrywatch.io.Json;
import org.berrywatch.testing.TestClock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DaemonLockTest {
  @TempDir Path folder;
  private final TestClock clock = new TestClock();

  private DaemonLock acquire() throws IOException {
    return DaemonLock.acquire(folder, DaemonLock.Holder.self(), clock, Duration.ZERO, () -> {});
  }

  @Test
  void aDaemonOnAnotherHostCountsUntilItsHeartbeatStops() throws IOException {
    Files.writeString(
        folder.resolve(".daemon"), Json.line(new DaemonLock.Holder("login2", 4711, 0, null)));
    assertThatThrownBy(() -> acquire()).hasMessageContaining("host login2, pid 4711");
    clock.advance(DaemonLock.EXPIRY.plusSeconds(5));
    try (DaemonLock lock = acquire()) {
      assertThat(lock.beat()).isTrue();
      Files.writeString(
          folder.resolve(".daemon"), Json.line(new DaemonLock.Holder("login3", 1, 0, null)));
      assertThat(lock.beat()).isFalse();
    }
  }

  @Test
  void onlyACallThatEndsByItselfIsWaitedForAndNotForEver() throws IOException {
    Path claim = folder.resolve(".daemon");
    Duration patience = Duration.ofMinutes(1);
    Instant start = clock.instant();
    for (boolean once : List.of(false, true)) {
      Files.writeString(
          claim, Json.line(new DaemonLock.Holder("login2", 4711, 0, once ? "other roots" : null)));
      assertThatThrownBy(
              () ->
                  DaemonLock.acquire(
                      folder,
                      DaemonLock.Holder.self(),
                      clock,
                      patience,
                      () -> clock.advance(Duration.ofSeconds(1))))
          .hasMessageContaining("host login2");
      assertThat(clock.instant()).isEqualTo(once ? start.plus(patience) : start);
    }
    try (DaemonLock lock =
        DaemonLock.acquire(
            folder, DaemonLock.Holder.self(), clock, patience, () -> claim.toFile().delete())) {
      assertThat(lock.beat()).isTrue();
    }
  }
}
