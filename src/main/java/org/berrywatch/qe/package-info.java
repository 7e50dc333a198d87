/** Quantum ESPRESSO: the output and the input of pw.x, and UPF pseudopotentials. */
@NullMarked
package org.berrywatch.qe;

import org.jspecify.annotations.NullMarked;
