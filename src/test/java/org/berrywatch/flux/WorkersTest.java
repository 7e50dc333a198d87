package org.berrywatch.flux;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Phaser;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class WorkersTest {
  @Test
  void eachPieceIsDoneOnce() {
    for (int count : new int[] {0, 1, 2, 10}) {
      List<Integer> done = new CopyOnWriteArrayList<>();
      new Workers(3).forEach(count, done::add);
      assertThat(done)
          .containsExactlyInAnyOrderElementsOf(IntStream.range(0, count).boxed().toList());
    }
  }

  @Test
  void theFailureOfTheEarliestShareIsThrown() {
    Workers.Share share =
        (worker, first, end) -> {
          if (worker > 0) {
            throw new IllegalStateException("share " + worker);
          }
        };
    assertThatThrownBy(() -> new Workers(4).share(4, share)).hasMessage("share 1");
  }

  /** The worker goes on until it is interrupted itself, and then interrupts the caller again. */
  @Test
  void aCallerThatIsInterruptedWhileItWaitsStopsItsWorkers() {
    Thread caller = Thread.currentThread();
    List<Thread> workers = new CopyOnWriteArrayList<>();
    var bothStarted = new Phaser(2);
    Workers.Share share =
        (worker, first, end) -> {
          bothStarted.arriveAndAwaitAdvance();
          if (worker == 1) {
            workers.add(Thread.currentThread());
            caller.interrupt();
            while (!Thread.currentThread().isInterrupted()) {
              LockSupport.park();
            }
            caller.interrupt();
          }
        };
    assertThatThrownBy(() -> new Workers(2).share(2, share))
        .isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(workers).hasSize(1).noneMatch(Thread::isAlive);
  }
}
