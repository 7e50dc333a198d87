package org.berrywatch.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.berrywatch.io.Json;
import org.berrywatch.testing.TestClock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DaemonLockTest {
  @TempDir Path folder;
  private final TestClock clock = new TestClock();

  @Test
  void aDaemonOnAnotherHostCountsUntilItsHeartbeatStops() throws IOException {
    Files.writeString(
        folder.resolve(".daemon"), Json.line(new DaemonLock.Holder("login2", 4711, 0)));
    assertThatThrownBy(() -> DaemonLock.acquire(folder, DaemonLock.Holder.self(), clock))
        .hasMessageContaining("host login2, pid 4711");
    clock.advance(DaemonLock.EXPIRY.plusSeconds(5));
    try (DaemonLock lock = DaemonLock.acquire(folder, DaemonLock.Holder.self(), clock)) {
      assertThat(lock.beat()).isTrue();
      Files.writeString(
          folder.resolve(".daemon"), Json.line(new DaemonLock.Holder("login3", 1, 0)));
      assertThat(lock.beat()).isFalse();
    }
  }
}
