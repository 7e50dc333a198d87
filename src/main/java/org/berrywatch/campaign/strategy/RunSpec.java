package org.berrywatch.campaign.strategy;

import java.util.List;

/**
 * What a DFT run is of. Runs with equal specs are attempts at the same thing.
 *
 * @param physics the digest of the polar crystal's input, and the folder of the relaxation that it
 *     rests on
 * @param parent the number of the parent whose path it lies on; 0 for the polar crystal
 * @param fraction of that path, from 0 at the parent
 * @param sharp whether the template's smearing is narrowed
 * @param denser the axes on which the mesh is doubled, once for each time
 */
public record RunSpec(
    boolean relaxes,
    String physics,
    int parent,
    double fraction,
    boolean sharp,
    List<Integer> denser) {
  static RunSpec relaxation(String physics) {
    return new RunSpec(true, physics, 0, 1, false, List.of());
  }

  static RunSpec polar(String physics, boolean sharp) {
    return new RunSpec(false, physics, 0, 1, sharp, List.of());
  }

  /** The same settings at another place. The polar crystal ends every path. */
  RunSpec at(int path, double place) {
    return new RunSpec(
        relaxes, physics, place == 1 ? 0 : path, Math.rint(1e9 * place) / 1e9, sharp, denser);
  }

  RunSpec sharpened() {
    return new RunSpec(relaxes, physics, parent, fraction, true, denser);
  }

  RunSpec on(List<Integer> axes) {
    return new RunSpec(relaxes, physics, parent, fraction, sharp, axes);
  }

  /** The digest of the polar crystal's input. */
  public String inputs() {
    return physics.replaceFirst(" .*", "");
  }

  /** Which part of a crystal's work it is, in words that are the same for every crystal. */
  public String part() {
    return stem().replaceFirst("_.*", "");
  }

  /** The start of its folder's name. */
  public String stem() {
    if (parent == 0) {
      return relaxes ? "relax" : "polar";
    }
    return fraction == 0 ? "nonpolar_" + parent : "interp_" + Math.round(100 * fraction);
  }
}
