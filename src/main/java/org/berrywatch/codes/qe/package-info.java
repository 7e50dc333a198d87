/** Quantum ESPRESSO: the output and the input of pw.x. */
@NullMarked
package org.berrywatch.codes.qe;

import org.jspecify.annotations.NullMarked;
