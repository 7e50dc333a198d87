/** Decides what a chain's number is, and what casts doubt on it. */
@NullMarked
package org.berrywatch.compute.meaning;

import org.jspecify.annotations.NullMarked;
