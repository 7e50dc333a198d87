/** Geometry that the other packages share, and that is not meant for users. */
@NullMarked
package org.berrywatch.crystal.internal;

import org.jspecify.annotations.NullMarked;
