/** The daemon: looking at the roots, deciding what to compute, and recording what comes of it. */
@NullMarked
package org.berrywatch.watch;

import org.jspecify.annotations.NullMarked;
