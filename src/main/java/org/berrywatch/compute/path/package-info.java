/** The runs of a chain as one path, on which either method measures. */
@NullMarked
package org.berrywatch.compute.path;

import org.jspecify.annotations.NullMarked;
