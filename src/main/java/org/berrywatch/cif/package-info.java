/** Reads a structure from a CIF. */
@NullMarked
package org.berrywatch.cif;

import org.jspecify.annotations.NullMarked;
