/** Berry flux diagonalization (Bonini, Vanderbilt and Rabe, Phys. Rev. B 102, 045141). */
@NullMarked
package org.berrywatch.flux;

import org.jspecify.annotations.NullMarked;
