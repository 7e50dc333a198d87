package org.berrywatch.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class PipelineLockTest extends DaemonScenario {
  @Test
  void aCallFromAnotherThreadWaitsForTheOneUnderWay() throws Exception {
    var other = new Thread(() -> daemon.call("poll"));
    var states = new ArrayList<Thread.State>();
    daemon.worker =
        job -> {
          other.start();
          await().until(() -> other.getState() == Thread.State.WAITING || !other.isAlive());
          states.add(other.getState());
          return TestDaemon.compute(job);
        };
    drop("x", "nonpolar", "polar");
    other.join();
    assertThat(states).containsExactly(Thread.State.WAITING);
    assertThat(daemon.alerts()).containsExactly(FIRING);
  }

  @Test
  void theCallerKeepsItsMessage() {
    assertThat(List.of(daemon.call("poll"), daemon.call("work"))).containsOnly("mine");
  }
}
