/** VASP: its output, its input, and the PAW data in a user's POTCAR. */
@NullMarked
package org.berrywatch.codes.vasp;

import org.jspecify.annotations.NullMarked;
