package org.berrywatch.flux;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.KMesh;
import org.berrywatch.linalg.ComplexMatrix;
import org.berrywatch.linalg.Kernel;

/**
 * The triangles (k, k + b, k + 2b) of one run, which take its strings to the limit of dense ones.
 *
 * <p>A string's discrete phase is off by a term in b². Links that span two steps give the same
 * phase with four times that term, and the two differ by the flux through the triangles. So
 *
 * <pre>
 * phase(b → 0) = phase(b) + (1/6) Σ_k Im ln det[U(k, k+b) U(k+b, k+2b) U(k, k+2b)†].
 * </pre>
 *
 * <p>Of the triangles that the run's symmetry makes equal, one is computed: that which needs the
 * fewest links beyond the plaquettes'. Those whose fluxes cancel are left out, which at a centre of
 * inversion is all of them.
 */
final class Triangles {
  /** A triangle by its first stretch, and how many times it counts on each axis. */
  private record Chosen(int stretch, Vector3 weight) {}

  private final KMesh mesh;
  private final List<Chosen> chosen = new ArrayList<>();
  private final BitSet known = new BitSet();
  private final BitSet visited = new BitSet();
  private final List<Link> links = new ArrayList<>();

  Triangles(MeshSymmetry symmetry, Plaquettes plaquettes) {
    mesh = symmetry.mesh();
    Arrays.stream(plaquettes.computed()).forEach(known::set);
    IntStream.range(0, mesh.size()).filter(plaquettes::touches).forEach(visited::set);
    var counted = new BitSet();
    for (int stretch = 0; stretch < 3 * mesh.size(); stretch = counted.nextClearBit(stretch)) {
      var signs = new TreeMap<Integer, Integer>();
      boolean vanishes = false;
      for (MeshSymmetry.Image image : symmetry.imagesOf(stretch, 2)) {
        if (!counted.get(image.stretch())) {
          vanishes |= signs.computeIfAbsent(image.stretch(), key -> image.sign()) != image.sign();
        }
      }
      signs.keySet().forEach(counted::set);
      if (!vanishes) {
        choose(signs);
      }
    }
  }

  private void choose(Map<Integer, Integer> signs) {
    Map.Entry<Integer, Integer> cheapest =
        Collections.min(signs.entrySet(), Comparator.comparingInt(entry -> cost(entry.getKey())));
    Vector3 weight = Vector3.ZERO;
    for (Map.Entry<Integer, Integer> equal : signs.entrySet()) {
      weight =
          weight.plus(
              Vector3.unit(equal.getKey() % 3).times(equal.getValue() * cheapest.getValue()));
    }
    if (weight.norm() == 0) {
      return;
    }
    int stretch = cheapest.getKey();
    chosen.add(new Chosen(stretch, weight));
    links.add(Link.along(stretch, 2));
    for (int side : new int[] {stretch, after(stretch)}) {
      if (!known.get(side)) {
        known.set(side);
        links.add(Link.along(side, 1));
      }
      visited.set(side / 3);
      visited.set(after(side) / 3);
    }
  }

  /** The links and the nodes that it would add. */
  private int cost(int stretch) {
    int second = after(stretch);
    return (int)
        (IntStream.of(stretch, second).filter(side -> !known.get(side)).count()
            + IntStream.of(stretch, second, after(second))
                .filter(side -> !visited.get(side / 3))
                .count());
  }

  private int after(int stretch) {
    return 3 * mesh.next(stretch / 3, stretch % 3) + stretch % 3;
  }

  /** The links that are needed beyond those of the plaquettes. */
  List<Link> links() {
    return links;
  }

  /** The correction of one channel, once the store holds all of the run's links. */
  StringCorrection correction(int run, LinkStore store, Kernel kernel, Workers workers) {
    double[][] phases = new double[chosen.size()][];
    workers.forEach(
        chosen.size(),
        i -> {
          int stretch = chosen.get(i).stretch;
          ComplexMatrix stepwise =
              kernel.multiply(store.matrix(stretch), store.matrix(after(stretch)));
          ComplexMatrix direct = store.matrix(twoSteps(stretch));
          phases[i] = kernel.eigenphases(kernel.multiplyAdjoint(direct, stepwise));
        });
    Vector3 sum = Vector3.ZERO;
    double[] smallest = {1, 1, 1};
    double[] largest = new double[3];
    for (int i = 0; i < phases.length; i++) {
      Chosen triangle = chosen.get(i);
      sum = sum.plus(triangle.weight.times(Arrays.stream(phases[i]).sum()));
      for (int axis = 0; axis < 3; axis++) {
        if (triangle.weight.get(axis) != 0) {
          smallest[axis] =
              Math.min(smallest[axis], store.singularValue(twoSteps(triangle.stretch)));
          largest[axis] =
              Math.max(largest[axis], Arrays.stream(phases[i]).map(Math::abs).max().orElseThrow());
        }
      }
    }
    Vector3 flux = sum.times(1 / (2 * Math.PI));
    return new StringCorrection(
        run,
        Vector3.of(axis -> flux.get(axis) / 6 * mesh.divisions(axis) / mesh.size()),
        Vector3.from(smallest, 0),
        Vector3.from(largest, 0));
  }

  private int twoSteps(int stretch) {
    return Link.along(stretch, 2).index(mesh);
  }
}
