package org.berrywatch.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.berrywatch.chain.PolarizationMethod;
import org.berrywatch.chain.Status;
import org.berrywatch.flux.MemoryPlan;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;

class OptionsTest {
  private final Berrywatch plain = new Berrywatch();

  @Test
  void aMethodThatIsAskedForIsTheOnlyOneTried() {
    var phases = plain.withMethod(PolarizationMethod.PHASES).compute(Fixtures.of("phases-aln"));
    assertThat(phases.status()).isEqualTo(Status.STABLE);
    var flux = plain.withMethod(PolarizationMethod.FLUX).compute(Fixtures.of("phases-aln"));
    assertThat(flux.polarization()).isNull();
  }

  @Test
  void resourcesThatCannotDoAreRefused() {
    assertThatThrownBy(() -> plain.withThreads(0)).hasMessageContaining("from 1 to");
    assertThatThrownBy(() -> plain.withMemory(0)).hasMessageContaining("above 0");
    assertThatThrownBy(() -> plain.withMemory(1).compute(Fixtures.of("aln-reduced")))
        .isInstanceOf(MemoryPlan.TooSmall.class);
  }
}
