package org.berrywatch.chain;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * As in release 0.1.
 *
 * @deprecated Use {@link org.berrywatch.discovery.Manifest}.
 */
@Deprecated(since = "0.2")
public record Manifest(
    @Nullable List<String> runs,
    @Nullable String nonpolar,
    @Nullable List<String> intermediates,
    @Nullable String polar,
    @Nullable Boolean align) {
  public static final String NAME = org.berrywatch.discovery.Manifest.NAME;

  public static String text(List<String> runs) {
    return org.berrywatch.discovery.Manifest.text(runs);
  }
}
