/** Dense complex linear algebra, through OpenBLAS or in portable Java. */
@NullMarked
package org.berrywatch.linalg;

import org.jspecify.annotations.NullMarked;
