/** Computes the chains that are ready, and records what comes of it. */
@NullMarked
package org.berrywatch.watch.work;

import org.jspecify.annotations.NullMarked;
