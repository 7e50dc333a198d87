/** Plane-wave states on the full mesh, with their augmentation and the checks for damage. */
@NullMarked
package org.berrywatch.states;

import org.jspecify.annotations.NullMarked;
