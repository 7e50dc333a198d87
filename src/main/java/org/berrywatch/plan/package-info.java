/** Inputs for DFT runs: a new chain from its two ends, and the remedy for an unstable one. */
@NullMarked
package org.berrywatch.plan;

import org.jspecify.annotations.NullMarked;
