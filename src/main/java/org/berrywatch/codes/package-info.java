/** What a DFT code has to implement. */
@NullMarked
package org.berrywatch.codes;

import org.jspecify.annotations.NullMarked;
