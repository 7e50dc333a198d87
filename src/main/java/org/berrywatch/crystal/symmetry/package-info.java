/** The symmetry of a structure: its operations, its groups, and whether it is polar. */
@NullMarked
package org.berrywatch.crystal.symmetry;

import org.jspecify.annotations.NullMarked;
