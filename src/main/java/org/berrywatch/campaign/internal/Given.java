package org.berrywatch.campaign.internal;

import java.nio.file.Path;
import java.util.List;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.internal.Crystal;
import org.berrywatch.discovery.Codes;
import org.berrywatch.plan.internal.GivenStructure;

/** What a file of the inbox holds. It is stored, so that the file need never be read again. */
record Given(Shape shape, List<Vector3> moments, List<String> doubts, boolean fromMagneticInput) {
  /** Throws if the file cannot be read, or holds no crystal. */
  static Given read(Path file) {
    Crystal crystal = GivenStructure.read(file, new Codes()).crystal();
    return new Given(
        Shape.of(crystal.structure()),
        crystal.moments(),
        crystal.doubts(),
        crystal.fromMagneticInput());
  }

  Crystal crystal() {
    return new Crystal(shape.structure(), moments, doubts, fromMagneticInput);
  }

  /** Whether the two would have the same runs. */
  boolean isLike(Given other) {
    return shape.equals(other.shape) && moments.equals(other.moments);
  }
}
