package org.berrywatch.watch;

import org.berrywatch.store.Table;

/**
 * A root that a daemon has been given.
 *
 * @param existed whether it has ever been there, which tells a lost mount from a typing mistake
 */
record KnownRoot(boolean existed) {
  static final Table<KnownRoot> TABLE = new Table<>("root", "path", KnownRoot.class);
}
