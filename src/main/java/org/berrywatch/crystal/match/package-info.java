/** The shortest path between two structures: their common cell, origin and pairing of atoms. */
@NullMarked
package org.berrywatch.crystal.match;

import org.jspecify.annotations.NullMarked;
