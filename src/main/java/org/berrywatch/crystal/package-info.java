/** A lattice and a structure. */
@NullMarked
package org.berrywatch.crystal;

import org.jspecify.annotations.NullMarked;
