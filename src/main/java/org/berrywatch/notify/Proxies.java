package org.berrywatch.notify;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The proxy that the usual variables name, as curl reads them. */
final class Proxies {
  private static final int HIGHEST_PORT = 65_535;

  private Proxies() {}

  /**
   * The proxy for an address, with any user and password in it; empty if there is none, it cannot
   * be used, or no_proxy exempts the host.
   */
  static Optional<URI> of(URI target, Map<String, String> environment) {
    return named(target, environment).flatMap(Proxies::parsed);
  }

  /**
   * Says so if the proxy cannot be used. The variables are mostly set for other programs, so that
   * is no error. Their values may hold a password, and are not repeated.
   */
  static Optional<String> warning(URI target, Map<String, String> environment) {
    return named(target, environment)
        .filter(value -> parsed(value).isEmpty())
        .map(
            value ->
                "The webhook ignores the proxy in "
                    + nameFor(target)
                    + " or all_proxy, since it can only use one of the form http://HOST:PORT.");
  }

  private static String nameFor(URI target) {
    return target.getScheme().toLowerCase(Locale.ROOT) + "_proxy";
  }

  private static Optional<String> named(URI target, Map<String, String> environment) {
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
    return exempt
        ? Optional.empty()
        : variable(nameFor(target), environment).or(() -> variable("all_proxy", environment));
  }

  private static Optional<String> variable(String name, Map<String, String> environment) {
    return Stream.of(name, name.toUpperCase(Locale.ROOT))
        .map(key -> environment.getOrDefault(key, "").strip())
        .filter(value -> !value.isEmpty())
        .findFirst();
  }

  private static Optional<URI> parsed(String value) {
    try {
      return Optional.of(new URI(value.contains("://") ? value : "http://" + value))
          .filter(
              proxy ->
                  proxy.getHost() != null
                      && proxy.getPort() <= HIGHEST_PORT
                      && proxy.getScheme().equalsIgnoreCase("http"));
    } catch (URISyntaxException e) {
      return Optional.empty();
    }
  }
}
