package org.berrywatch.plan;

import java.util.List;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vacuum;
import org.berrywatch.crystal.parents.Parent;
import org.berrywatch.crystal.parents.ParentFinder;
import org.berrywatch.crystal.symmetry.PointGroup;
import org.berrywatch.crystal.symmetry.Polarity;
import org.berrywatch.inputs.Template;

/** How the search for a structure's nonpolar parents ended. */
public sealed interface ParentSearch {
  static ParentSearch of(Structure structure) {
    Structure polar = Vacuum.upright(structure);
    PointGroup group = Polarity.of(polar).atoms();
    if (!group.isPolar()) {
      return new NotPolar(group.name());
    }
    List<Parent> parents = ParentFinder.of(polar);
    return parents.isEmpty() ? new NoParent(group.name()) : new Found(polar, parents);
  }

  /** The parents, or a {@link org.berrywatch.dft.RunProblem} that says why there are none. */
  Found required();

  /** The structure needs no parent. */
  record NotPolar(String pointGroup) implements ParentSearch {
    @Override
    public Found required() {
      throw Template.refusal(
          "The structure is nonpolar already, with the point group " + pointGroup + ".",
          "Give the polar structure.");
    }
  }

  /** The structure is polar, and far from any that is not. */
  record NoParent(String pointGroup) implements ParentSearch {
    @Override
    public Found required() {
      throw Template.refusal(
          "No nonpolar parent was found within %s Å of this structure, whose point group is %s."
              .formatted(ParentFinder.LONGEST_MOVE, pointGroup),
          "The crystal may not be switchable. If you know a nonpolar structure, give it before the"
              + " polar one.");
    }
  }

  /**
   * There are parents, nearest first.
   *
   * @param polar the structure that they belong to, which has a sheet's vacuum axis upright
   */
  record Found(Structure polar, List<Parent> parents) implements ParentSearch {
    @Override
    public Found required() {
      return this;
    }

    public Parent preferred() {
      return parents.stream().filter(Parent::isSound).findFirst().orElse(parents.get(0));
    }
  }
}
