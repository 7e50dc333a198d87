package org.berrywatch.flux;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.berrywatch.linalg.ComplexMatrix;
import org.berrywatch.testing.Matrices;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LinkStoreTest {
  /** The larger number of links is too many for memory, so they go to a file. */
  @ParameterizedTest
  @ValueSource(ints = {10, 100_000})
  void itGivesBackWhatWasPut(int links) {
    var random = new Random(1);
    ComplexMatrix first = Matrices.random(4, random);
    ComplexMatrix second = Matrices.random(4, random);
    try (var store = new LinkStore(links, links, 4)) {
      store.put(7, first);
      store.put(2, second);
      assertThat(store.matrix(7).data()).isEqualTo(first.data());
      assertThat(store.matrix(2).data()).isEqualTo(second.data());
      assertThat(store.has(3)).isFalse();
    }
  }
}
