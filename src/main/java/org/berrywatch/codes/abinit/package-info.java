/** ABINIT: its output, its input, and its potentials. */
@NullMarked
package org.berrywatch.codes.abinit;

import org.jspecify.annotations.NullMarked;
