/** Formats that belong to no DFT code. Nothing here is promised to users. */
@NullMarked
package org.berrywatch.io.internal;

import org.jspecify.annotations.NullMarked;
