/**
 * Bounded, careful reading and writing of files, shared by the formats and the layers above them.
 */
@NullMarked
package org.berrywatch.io;

import org.jspecify.annotations.NullMarked;
