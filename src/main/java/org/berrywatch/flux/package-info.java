/**
 * Berry flux diagonalization (Bonini, Vanderbilt and Rabe, Phys. Rev. B 102, 045141).
 *
 * <p>A segment leads from structure s to structure s + 1. With b the mesh's step along an axis, a
 * plaquette has the corners (s, k), (s + 1, k), (s + 1, k + b) and (s, k + b). Its sides are links:
 * two lead "across" from one structure to the next, and two lead "along" k.
 *
 * <pre>
 * M_mn = ⟨u_m|u′_n⟩, for the occupied states at a link's ends          Overlap, LinkSweep
 * M = V Σ W†,  U = V W†                                                Kernel.polar
 * U_P = U_across(k) U_along(s + 1, k) U_across(k + b)† U_along(s, k)†  SegmentFlux
 * φ_P = the sum of the eigenphases of U_P, each in (−π, π]             SegmentFlux
 * Φ_i = Σ φ_P / 2π over a string along axis i, averaged over strings   SegmentFlux.meanFlux
 * ΔP = (e/Ω) Σ_i (electrons per band · Φ_i + Σ_atoms Z Δx_i) a_i       PolarizationChange
 * </pre>
 *
 * <p>The branch is right if no singular value in Σ is near 0 and no eigenphase near ±π, which
 * {@code Stability} tests. {@code BerryFlux} takes a chain through these steps. {@code Triangles}
 * and {@code WholeStrings} add the limit of many k-points and a run's own Berry phase. The other
 * classes only save time or memory, or look for damaged files.
 */
@NullMarked
package org.berrywatch.flux;

import org.jspecify.annotations.NullMarked;
