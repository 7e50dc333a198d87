/** Synthetic runs of any size with a known polarization, and the timing of computations on them. */
@NullMarked
package org.berrywatch.bench;

import org.jspecify.annotations.NullMarked;
