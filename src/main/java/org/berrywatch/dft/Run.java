package org.berrywatch.dft;

import java.util.List;
import java.util.Map;
import org.berrywatch.crystal.Structure;

/**
 * A finished calculation.
 *
 * @param valences the pseudopotential's charge on each atom
 * @param augmentation read on demand, since it is large and often not needed
 */
public record Run(
    Setup setup,
    Structure structure,
    List<Double> valences,
    Spin spin,
    Sampling sampling,
    Bands bands,
    Wavefunctions wavefunctions,
    Augmentation.Source augmentation) {

  /**
   * How the run was made.
   *
   * @param cutoff of the plane waves, in eV
   * @param pseudopotentials the file name or title for each species
   */
  public record Setup(
      String code,
      String version,
      String functional,
      double cutoff,
      Map<String, String> pseudopotentials) {}
}
