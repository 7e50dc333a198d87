package org.berrywatch.campaign.strategy;

import java.nio.file.Path;
import java.util.List;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.inputs.InputStructure;
import org.berrywatch.plan.GivenStructure;

/** What a file of the inbox holds. It is stored, so that the file need never be read again. */
public record InboxStructure(
    StoredStructure shape, List<Vector3> moments, List<String> doubts, boolean fromMagneticInput) {
  /** Throws if the file cannot be read, or holds no crystal. */
  public static InboxStructure read(Path file) {
    InputStructure crystal = GivenStructure.read(file).crystal();
    return new InboxStructure(
        StoredStructure.of(crystal.structure()),
        crystal.moments(),
        crystal.doubts(),
        crystal.fromMagneticInput());
  }

  public InputStructure crystal() {
    return new InputStructure(shape.structure(), moments, doubts, fromMagneticInput);
  }

  /** Whether the two would have the same runs. */
  public boolean isLike(InboxStructure other) {
    return shape.equals(other.shape) && moments.equals(other.moments);
  }
}
