package org.berrywatch.crystal;

/**
 * An atom at a reduced position.
 *
 * @param label the species as the DFT code names it, which tells Fe1 from Fe2
 */
public record Atom(String label, String element, Vector3 position) {
  public Atom {
    if (!(position.norm() < 1e6)) {
      throw new IllegalArgumentException(
          "the position " + position + " of " + label + " is not in any cell");
    }
  }

  public Atom at(Vector3 place) {
    return new Atom(label, element, place);
  }
}
