/** The polarization from the Berry phases that a DFT code printed. */
@NullMarked
package org.berrywatch.compute.phases;

import org.jspecify.annotations.NullMarked;
