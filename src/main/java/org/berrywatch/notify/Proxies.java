package org.berrywatch.notify;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.berrywatch.settings.SettingsError;

/** The proxy that the usual variables name, as curl reads them. */
final class Proxies {
  private Proxies() {}

  /**
   * The proxy for an address, with any user and password in it; empty if there is none, or no_proxy
   * exempts the host.
   */
  static Optional<URI> of(URI target, Map<String, String> environment) {
    String host = target.getHost().toLowerCase(Locale.ROOT);
    boolean exempt =
        Arrays.stream(
                variable("no_proxy", environment)
                    .orElse("")
                    .toLowerCase(Locale.ROOT)
                    .split("[,\\s]+", -1))
            .map(entry -> entry.replaceFirst("^\\*?\\.", "").replaceFirst("(?<=[^:]):\\d+$", ""))
            .anyMatch(
                entry -> entry.equals("*") || host.equals(entry) || host.endsWith("." + entry));
    String name = target.getScheme().toLowerCase(Locale.ROOT) + "_proxy";
    return exempt
        ? Optional.empty()
        : variable(name, environment)
            .or(() -> variable("all_proxy", environment))
            .map(value -> parsed(name, value));
  }

  private static Optional<String> variable(String name, Map<String, String> environment) {
    return Stream.of(name, name.toUpperCase(Locale.ROOT))
        .map(key -> environment.getOrDefault(key, "").strip())
        .filter(value -> !value.isEmpty())
        .findFirst();
  }

  private static URI parsed(String name, String value) {
    try {
      var proxy = new URI(value.contains("://") ? value : "http://" + value);
      if (proxy.getHost() == null || !proxy.getScheme().equalsIgnoreCase("http")) {
        throw new URISyntaxException("", "no HTTP proxy");
      }
      return proxy;
    } catch (URISyntaxException e) {
      throw new SettingsError(
          "The webhook cannot use the proxy in "
              + name
              + " or all_proxy. Give it as http://HOST:PORT, or list the webhook's host in"
              + " no_proxy.");
    }
  }
}
