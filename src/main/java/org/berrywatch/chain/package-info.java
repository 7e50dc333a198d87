/** From the runs of a chain to a result: reading, comparing and ordering them, and computing. */
@NullMarked
package org.berrywatch.chain;

import org.jspecify.annotations.NullMarked;
