/** Finding runs and chains in a tree of folders, from names and small files alone. */
@NullMarked
package org.berrywatch.discovery;

import org.jspecify.annotations.NullMarked;
