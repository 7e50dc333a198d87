package org.berrywatch.codes;

import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.KMesh;

/**
 * A chain of invented runs in a cubic cell, with one helium atom for each band, which a code can
 * write in its own formats.
 */
public interface ModelChain {
  int bands();

  KMesh mesh();

  /** Of the cube, in Å. */
  double edge();

  /** In eV. */
  double cutoff();

  /** The reduced position of an atom. */
  Vector3 site(int band);

  /** The plane waves of a node. */
  int[] miller(int node);

  /** The real and imaginary parts of a band's coefficients. */
  double[] state(int structure, int node, int band, int[] miller);
}
