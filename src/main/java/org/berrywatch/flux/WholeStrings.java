package org.berrywatch.flux;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.symmetry.SymmetryOperation;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.StringPhases;
import org.berrywatch.linalg.ComplexMatrix;
import org.berrywatch.linalg.Kernel;
import org.berrywatch.states.MeshRun;

/**
 * The Berry phase of one run: the phase of the determinant of the links along each string, averaged
 * over the strings. A string is numbered 3 · node + axis, by its first node.
 *
 * <p>Of the strings that the run's own symmetry relates, one is enough. If x → R x + t takes a
 * string's direction to d times another's, with d = ±1, the Wannier centres move likewise. So the
 * phases, which are minus the sum of the centres, are related by φ′ = d φ − bands · t.
 */
final class WholeStrings {
  /**
   * A string's phase is {@code sign} times that of the source, less {@code shift} for each band.
   */
  private record Relation(int source, int sign, double shift) {}

  private final MeshRun run;
  private final KMesh mesh;
  private final Set<Link> known;
  private final Map<Integer, Relation> relations = new HashMap<>();
  private final List<Integer> computed = new ArrayList<>();

  /**
   * The {@code known} links are computed anyway, so strings that have many of them are preferred.
   */
  WholeStrings(MeshRun run, List<Link> known) {
    this.run = run;
    this.known = Set.copyOf(known);
    mesh = run.mesh();
    List<SymmetryOperation> operations = MeshSymmetry.operationsOf(run);
    List<Integer> strings =
        IntStream.range(0, 3 * mesh.size())
            .filter(s -> mesh.index(s / 3, s % 3) == 0)
            .boxed()
            .sorted(
                Comparator.comparingLong(
                    s -> linksOf(s).filter(link -> !this.known.contains(link)).count()))
            .toList();
    for (int string : strings) {
      if (relations.putIfAbsent(string, new Relation(string, 1, 0)) == null) {
        computed.add(string);
        addImages(string, SymmetryOperation.IDENTITY);
        operations.forEach(operation -> addImages(string, operation));
      }
    }
  }

  private void addImages(int string, SymmetryOperation operation) {
    Matrix3 turn = operation.reciprocalRotation();
    Vector3 direction = turn.apply(Vector3.unit(string % 3));
    Vector3 k = turn.apply(mesh.point(string / 3));
    for (int axis = 0; axis < 3; axis++) {
      if (direction.norm() == 1
          && direction.get(axis) != 0
          && mesh.divisions(axis) == mesh.divisions(string % 3)) {
        // Time reversal takes k to −k, and leaves the centres where they are.
        for (Vector3 image : run.spin().timeReversal() ? List.of(k, k.times(-1)) : List.of(k)) {
          int node = mesh.nodeOf(image);
          if (node >= 0) {
            relations.putIfAbsent(
                3 * mesh.withIndex(node, axis, 0) + axis,
                new Relation(string, (int) direction.get(axis), operation.translation().get(axis)));
          }
        }
      }
    }
  }

  private Stream<Link> linksOf(int string) {
    int axis = string % 3;
    return IntStream.range(0, mesh.divisions(axis))
        .mapToObj(i -> new Link(mesh.withIndex(string / 3, axis, i), axis, 1, false));
  }

  /** The links that are needed beyond the known ones. */
  List<Link> links() {
    return computed.stream().flatMap(this::linksOf).filter(link -> !known.contains(link)).toList();
  }

  /** The store holds the run's links in this channel. */
  OwnPhase phase(int channel, LinkStore links, Kernel kernel, Workers workers) {
    double[] phases = new double[3 * mesh.size()];
    workers.forEach(
        computed.size(),
        i -> {
          Stream<ComplexMatrix> sides =
              linksOf(computed.get(i)).map(link -> links.matrix(link.index(mesh)));
          ComplexMatrix loop = sides.reduce(kernel::multiply).orElseThrow();
          phases[computed.get(i)] = Arrays.stream(kernel.eigenphases(loop)).sum() / (2 * Math.PI);
        });
    int bands = run.occupied().get(channel);
    relations.forEach(
        (string, relation) ->
            phases[string] = relation.sign * phases[relation.source] - bands * relation.shift);
    List<StringPhases> byAxis = Stream.generate(StringPhases::new).limit(3).toList();
    relations.keySet().forEach(string -> byAxis.get(string % 3).add(phases[string], 1));
    return new OwnPhase(
        Vector3.of(axis -> byAxis.get(axis).mean()).times(run.spin().electronsPerBand()),
        Map.of(channel, phases));
  }
}
