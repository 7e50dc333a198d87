package org.berrywatch.chain;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What the change of polarization along a chain is. */
public enum Meaning {
  /** From a nonpolar structure to a polar one. */
  SPONTANEOUS,
  /** Between opposite domains, so twice the spontaneous polarization. */
  SWITCHING,
  /** Between any other two structures. */
  DIFFERENCE;

  /** The spontaneous polarization, where a change of this size gives it. */
  public @Nullable Double spontaneous(double magnitude) {
    return switch (this) {
      case SPONTANEOUS -> magnitude;
      case SWITCHING -> magnitude / 2;
      case DIFFERENCE -> null;
    };
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
