package org.berrywatch.notify;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The proxy that the usual variables name, as curl reads them. */
final class Proxies {
  private static final int HIGHEST_PORT = 65_535;

  private Proxies() {}

  /** The variable that names the proxy for an address, such as https_proxy. */
  static String variableFor(URI target) {
    return target.getScheme().toLowerCase(Locale.ROOT) + "_proxy";
  }

  /**
   * The proxy for an address, as it is written; empty if none is set or no_proxy exempts the host.
   */
  static Optional<String> named(URI target, Map<String, String> environment) {
    String host = target.getHost().toLowerCase(Locale.ROOT);
    String exemptions = variable("no_proxy", environment).orElse("").toLowerCase(Locale.ROOT);
    for (String entry : exemptions.split("[,\\s]+", -1)) {
      String exempt = entry.replaceFirst("^\\*?\\.", "").replaceFirst("(?<=[^:]):\\d+$", "");
      if (exempt.equals("*") || host.equals(exempt) || host.endsWith("." + exempt)) {
        return Optional.empty();
      }
    }
    return variable(variableFor(target), environment).or(() -> variable("all_proxy", environment));
  }

  private static Optional<String> variable(String name, Map<String, String> environment) {
    return Stream.of(name, name.toUpperCase(Locale.ROOT))
        .map(key -> environment.getOrDefault(key, "").strip())
        .filter(value -> !value.isEmpty())
        .findFirst();
  }

  /** The proxy with any user and password in it; empty if Java cannot use it. */
  static Optional<URI> parsed(String value) {
    try {
      return Optional.of(new URI(value.contains("://") ? value : "http://" + value))
          .filter(proxy -> proxy.getHost() != null && proxy.getPort() <= HIGHEST_PORT)
          .filter(proxy -> proxy.getScheme().equalsIgnoreCase("http"));
    } catch (URISyntaxException e) {
      return Optional.empty();
    }
  }
}
