/**
 * What a DFT run holds, whichever code made it: structure, mesh, bands, states and augmentation.
 */
@NullMarked
package org.berrywatch.dft;

import org.jspecify.annotations.NullMarked;
