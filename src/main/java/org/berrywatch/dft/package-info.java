/** What a finished DFT run holds, whichever code made it. */
@NullMarked
package org.berrywatch.dft;

import org.jspecify.annotations.NullMarked;
