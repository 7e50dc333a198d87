package org.berrywatch.chain;

import java.util.Locale;

/** How a chain's polarization is found. */
public enum PolarizationMethod {
  /** By Berry flux diagonalization, from the wavefunctions. */
  FLUX,
  /** From the Berry phases that the DFT code printed. */
  PHASES;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
