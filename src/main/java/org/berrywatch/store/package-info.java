/**
 * What the daemon remembers across restarts, in H2, and the lock that keeps a second daemon out.
 */
@NullMarked
package org.berrywatch.store;

import org.jspecify.annotations.NullMarked;
