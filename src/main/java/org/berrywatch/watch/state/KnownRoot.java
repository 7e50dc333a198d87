package org.berrywatch.watch.state;

import java.util.Map;
import java.util.Objects;
import org.berrywatch.store.Table;

/**
 * A root that a daemon has been given.
 *
 * @param existed whether it has ever been there, which tells a lost mount from a typing mistake
 * @param devices for the root and each mount below it, its device when it last had entries
 */
public record KnownRoot(boolean existed, Map<String, String> devices) {
  static final Table<KnownRoot> TABLE = new Table<>("root", "path", KnownRoot.class);

  public KnownRoot {
    // A root that was stored without its devices lacks this field.
    devices = Objects.requireNonNullElse(devices, Map.of());
  }
}
