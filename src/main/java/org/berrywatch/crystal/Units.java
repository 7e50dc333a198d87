package org.berrywatch.crystal;

/** Conversions to Å and eV, from CODATA 2018. */
public final class Units {
  /** Å in one bohr. */
  public static final double BOHR = 0.529177210903;

  /** eV in one hartree. */
  public static final double HARTREE = 27.211386245988;

  /** µC/cm² in one e/Å². */
  public static final double MICROCOULOMB_PER_CM2 = 1602.176634;

  /** ħ²/2m in eV Å². */
  public static final double KINETIC = HARTREE * BOHR * BOHR / 2;

  private Units() {}
}
