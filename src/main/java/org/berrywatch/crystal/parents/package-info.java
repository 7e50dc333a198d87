/** The search for the nonpolar structures that a polar one may have come from. */
@NullMarked
package org.berrywatch.crystal.parents;

import org.jspecify.annotations.NullMarked;
