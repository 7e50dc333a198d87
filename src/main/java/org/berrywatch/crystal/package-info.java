/** Lattices, structures, their symmetry, and the shortest way from one structure to another. */
@NullMarked
package org.berrywatch.crystal;

import org.jspecify.annotations.NullMarked;
