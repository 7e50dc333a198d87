/** Starts, wires and stops the daemon. */
@NullMarked
package org.berrywatch.daemon;

import org.jspecify.annotations.NullMarked;
