/** The result of a chain, as programs and result files see it. */
@NullMarked
package org.berrywatch.chain;

import org.jspecify.annotations.NullMarked;
