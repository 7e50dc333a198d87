/** The command line. */
@NullMarked
package org.berrywatch.cli;

import org.jspecify.annotations.NullMarked;
