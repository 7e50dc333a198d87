package org.berrywatch.inputs;

import java.util.Map;
import java.util.Optional;
import org.berrywatch.crystal.Elements;

/**
 * A type of atom in a DFT input.
 *
 * @param potentialName as the input has it; empty if it names none
 * @param potential that file's header, if it is on this machine
 * @param settings what the input sets for this type, such as its U, in the code's own words
 */
public record Species(
    String label,
    String element,
    String potentialName,
    Optional<Potential> potential,
    Map<String, String> settings) {

  /**
   * The header decides on the element, since a label such as Co or Os may be that of a C or an O.
   */
  public static Species of(
      String label,
      String potentialName,
      Optional<Potential> potential,
      Map<String, String> settings) {
    String element = potential.map(Potential::element).orElseGet(() -> Elements.of(label));
    return new Species(label, element, potentialName, potential, settings);
  }

  Species with(Potential other) {
    return new Species(label, element, other.name(), Optional.of(other), settings);
  }
}
