/** What the daemon remembers of its chains, roots and troubles. */
@NullMarked
package org.berrywatch.watch.state;

import org.jspecify.annotations.NullMarked;
