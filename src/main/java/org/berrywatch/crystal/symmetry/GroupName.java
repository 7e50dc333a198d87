package org.berrywatch.crystal.symmetry;

/** A space group's number, and its short symbol in the standard setting, such as P42/nmc. */
public record GroupName(int number, String symbol) {
  @Override
  public String toString() {
    return symbol + " (" + number + ")";
  }
}
