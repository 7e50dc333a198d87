package org.berrywatch.compute;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.time.Clock;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.berrywatch.api.Berrywatch;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.discovery.GivenPaths;
import org.berrywatch.flux.Thresholds;
import org.berrywatch.linalg.Kernel;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InterruptTest {
  private static final int MOMENTS = 12;

  @AfterEach
  void clearTheInterrupt() {
    Thread.interrupted();
  }

  /** Computes AlN with a kernel that runs a hook before each of its operations. */
  private static ChainResult compute(int threads, Runnable hook) {
    Kernel real = Kernel.best();
    var kernel =
        (Kernel)
            Proxy.newProxyInstance(
                Kernel.class.getClassLoader(),
                new Class<?>[] {Kernel.class},
                (proxy, method, arguments) -> {
                  hook.run();
                  return method.invoke(real, arguments);
                });
    return new Computation(
            true,
            true,
            Thresholds.DEFAULT,
            threads,
            OptionalLong.empty(),
            () -> kernel,
            (done, total) -> {},
            Clock.systemUTC(),
            true)
        .of("aln", GivenPaths.ofFolder(Fixtures.of("aln-reduced")));
  }

  /** The moments run from the kernel's first use to its last, after which no file is read. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 5})
  void anInterruptAtAnyMomentCancelsAndLeavesNoWorker(int threads) {
    var all = new AtomicInteger();
    compute(threads, all::incrementAndGet);
    // Threads may check one k-point twice, so the count differs a little between computations.
    int last = threads == 1 ? all.get() - 1 : all.get() * 9 / 10;
    Thread caller = Thread.currentThread();
    for (int moment = 0; moment <= MOMENTS; moment++) {
      var left = new AtomicInteger(last * moment / MOMENTS);
      Set<Thread> seen = ConcurrentHashMap.newKeySet();
      Runnable hook =
          () -> {
            seen.add(Thread.currentThread());
            if (left.getAndDecrement() == 0) {
              caller.interrupt();
            }
          };
      assertThatThrownBy(() -> compute(threads, hook)).isInstanceOf(CancellationException.class);
      assertThat(Thread.interrupted()).as("the caller is still marked").isTrue();
      assertThat(seen).filteredOn(Thread::isAlive).isSubsetOf(caller);
    }
    assertThat(compute(threads, () -> {}).polarization().magnitude())
        .isCloseTo(Fixtures.ALN_QUOTED, within(1e-3));
  }

  @ParameterizedTest
  @ValueSource(strings = {"aln-reduced", "abinit-alas", "phases-aln", "phases-abinit"})
  void filesThatAnInterruptClosesAreNoFaultOfTheRuns(String fixture) {
    var chain = GivenPaths.ofFolder(Fixtures.of(fixture));
    var computation =
        new Computation(
            true,
            true,
            Thresholds.DEFAULT,
            2,
            OptionalLong.empty(),
            Kernel::best,
            (done, total) -> {},
            Clock.systemUTC(),
            true);
    Thread.currentThread().interrupt();
    assertThatThrownBy(() -> computation.of(fixture, chain))
        .isInstanceOf(CancellationException.class);
  }

  @Test
  void anOutputThatAnInterruptClosesIsNotTakenForNoRun() {
    Path chain = Fixtures.of("phases-aln");
    Thread.currentThread().interrupt();
    assertThatThrownBy(
            () ->
                new Berrywatch()
                    .compute(chain.resolve("nonpolar/berry.out"), chain.resolve("polar/berry.out")))
        .isInstanceOf(CancellationException.class);
  }
}
