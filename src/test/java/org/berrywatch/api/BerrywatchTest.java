package org.berrywatch.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.concurrent.CancellationException;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Status;
import org.berrywatch.flux.MemoryPlan;
import org.berrywatch.flux.Thresholds;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;

class BerrywatchTest {
  @Test
  void itGivesWhatTheCommandPrints() {
    Path chain = Fixtures.of("aln-reduced");
    ChainResult result =
        new Berrywatch().withThreads(2).compute(chain.resolve("nonpolar"), chain.resolve("polar"));
    assertThat(result.polarization().magnitude()).isCloseTo(Fixtures.ALN_QUOTED, within(1e-3));
    assertThat(Berrywatch.text(result)).isEqualTo(Cli.run("compute", chain).out());
  }

  @Test
  void eachOptionReachesTheComputation() {
    Path chain = Fixtures.of("aln-reduced");
    assertThat(
            new Berrywatch().withThresholds(new Thresholds(0.99, 2.8, 0.5)).compute(chain).status())
        .isEqualTo(Status.UNSTABLE);
    assertThat(new Berrywatch().fromOpposite().compute(chain).runs()).hasSize(1);
    assertThatThrownBy(() -> new Berrywatch().withMemory(1 << 20).compute(chain))
        .isInstanceOf(MemoryPlan.TooSmall.class);
  }

  @Test
  void aMistakeInTheCallIsThrownAndAFaultOfTheRunsIsNot() {
    assertThatThrownBy(() -> new Berrywatch().compute(Path.of("nowhere")))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("nowhere does not exist");
    assertThat(
            new Berrywatch()
                .compute(Fixtures.of("magnesium/polar"), Fixtures.of("magnesium/polar"))
                .status())
        .isEqualTo(Status.REJECTED);
  }

  @Test
  void anInterruptIsNoFaultOfTheRuns() {
    Thread.currentThread().interrupt();
    try {
      assertThatThrownBy(() -> new Berrywatch().compute(Fixtures.of("aln-reduced")))
          .isInstanceOf(CancellationException.class);
    } finally {
      Thread.interrupted();
    }
  }
}
