/** Sees what has changed below the watched roots. */
@NullMarked
package org.berrywatch.watch.scan;

import org.jspecify.annotations.NullMarked;
