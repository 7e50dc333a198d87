/** Pseudopotentials in the UPF formats. */
@NullMarked
package org.berrywatch.codes.qe.upf;

import org.jspecify.annotations.NullMarked;
