/** Reads the runs and inputs of ABINIT. Its files are in hartree and bohr. */
@NullMarked
package org.berrywatch.abinit;

import org.jspecify.annotations.NullMarked;
