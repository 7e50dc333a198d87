package org.berrywatch.inputs;

import java.util.Optional;
import org.berrywatch.crystal.Slab;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vacuum;
import org.berrywatch.crystal.Vector3;

/** A setting of a template that makes sense only for a layer in vacuum. */
public record SheetSetting(String name, Needs needs) {
  /** The sine of the angle by which a layer may lean out of the xy plane. */
  private static final double LEVEL = 1e-4;

  /** What it needs of the sheet. */
  public enum Needs {
    /** One lattice vector across the vacuum. The setting is then written for that vacuum. */
    AN_AXIS,
    /** The layer in the xy plane, with c across the vacuum. */
    ALONG_C,
    /** That, and the layer around z = 0, as the code ends the cell at half of c. */
    AROUND_ZERO,
    /** The layer at the height that the template was written for. */
    ITS_OWN_PLACE
  }

  /** What it needs and this sheet lacks, in words. */
  Optional<String> lack(Structure sheet) {
    Slab slab = Slab.of(sheet).orElse(null);
    if (slab == null) {
      return Optional.of("two lattice vectors in the layer's plane");
    } else if (needs == Needs.AN_AXIS) {
      return Optional.empty();
    }
    Vector3 normal = Vacuum.across(sheet).orElseThrow();
    if (slab.axis() != 2 || normal.cross(Vector3.unit(2)).norm() > LEVEL * normal.norm()) {
      return Optional.of("the layer in the xy plane and the vacuum along c");
    }
    return needs == Needs.AROUND_ZERO && Math.abs(slab.vacuum() - 0.5) > slab.width() / 8
        ? Optional.of("the layer around z = 0")
        : Optional.empty();
  }
}
