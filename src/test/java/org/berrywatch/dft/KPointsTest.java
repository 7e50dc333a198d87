package org.berrywatch.dft;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.junit.jupiter.api.Test;

class KPointsTest {
  private static final Structure CUBIC =
      new Structure(
          new Lattice(Matrix3.IDENTITY.times(4)), List.of(new Atom("He", "He", Vector3.ZERO)));

  @Test
  void theIrreduciblePointsOfAMeshStandForIt() {
    List<Vector3> points =
        List.of(
            Vector3.ZERO,
            new Vector3(0.5, 0, 0),
            new Vector3(0.5, 0.5, 0),
            new Vector3(0.5, 0.5, 0.5));
    assertThat(
            KPoints.listed(points, null, CUBIC)
                .sameAs(KPoints.of(new KMesh(2, 2, 2, Vector3.ZERO))))
        .isTrue();
  }

  @Test
  void aWholeMeshIsKnownAlthoughItBreaksTheCrystalsSymmetry() {
    var mesh = new KMesh(2, 3, 4, new Vector3(0, 0, 0.5));
    List<Vector3> points = IntStream.range(0, mesh.size()).mapToObj(mesh::point).toList();
    assertThat(KPoints.listed(points, null, CUBIC).mesh().sameAs(mesh)).isTrue();
  }

  @Test
  void scatteredPointsStandForNone() {
    assertThat(KPoints.listed(List.of(Vector3.ZERO, new Vector3(0.0071, 0.2, 0)), null, CUBIC))
        .isNull();
    assertThat(KPoints.listed(List.of(), null, CUBIC)).isNull();
  }
}
