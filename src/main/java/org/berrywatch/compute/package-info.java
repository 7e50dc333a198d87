/** Reads a chain's runs, puts them in order, and computes its result. */
@NullMarked
package org.berrywatch.compute;

import org.jspecify.annotations.NullMarked;
