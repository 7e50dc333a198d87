package org.berrywatch.flux;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.KMesh;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LinkOrderTest {
  private static int reads(int[] ends, List<Integer> order, int capacity) {
    var reads = new AtomicInteger();
    var cache =
        new StateCache(
            order.stream()
                .flatMapToInt(link -> IntStream.of(ends[2 * link], ends[2 * link + 1]))
                .toArray(),
            capacity,
            (key, room) -> {
              reads.incrementAndGet();
              return null;
            });
    IntStream.range(0, ends.length).forEach(request -> cache.next());
    return reads.get();
  }

  /** On an axis with one point, a link leads from a state to itself. */
  @ParameterizedTest
  @CsvSource({"5, 5, 4, 2", "5, 5, 4, 6", "6, 6, 6, 11", "8, 8, 1, 6"})
  void everyLinkComesOnceAndFewerStatesAreReadThanInAPlainSweep(int a, int b, int c, int capacity) {
    var mesh = new KMesh(a, b, c, Vector3.ZERO);
    int[] ends =
        IntStream.range(0, mesh.size())
            .flatMap(
                node ->
                    IntStream.concat(
                        IntStream.of(~node, node),
                        IntStream.range(0, 3)
                            .flatMap(
                                axis ->
                                    IntStream.of(
                                        node,
                                        mesh.next(node, axis),
                                        ~node,
                                        ~mesh.next(node, axis)))))
            .toArray();
    List<Integer> sweep = IntStream.range(0, ends.length / 2).boxed().toList();
    List<Integer> order = LinkOrder.of(ends, capacity);
    assertThat(order).containsExactlyInAnyOrderElementsOf(sweep);
    assertThat(reads(ends, order, capacity)).isLessThan(reads(ends, sweep, capacity));
  }
}
