package org.berrywatch.notify;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.ProxySelector;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;
import org.berrywatch.io.Json;
import org.berrywatch.settings.Settings;
import org.berrywatch.settings.SettingsError;

/** Posts JSON that Slack and Mattermost accept. The URL is a secret, so no message repeats it. */
public final class Webhook {
  /**
   * With briefs of at most {@link #LONGEST_BRIEF}, a post stays under Mattermost's 16,383
   * characters.
   */
  public static final int BATCH = 10;

  private static final int LONGEST_BRIEF = 1200;
  private static final int TOO_MANY_REQUESTS = 429;
  private static final Duration TIMEOUT = Duration.ofSeconds(20);

  record Post(String text, List<String> ids) {}

  private final URI url;
  private final HttpClient client;
  private final Optional<URI> proxy;
  private final boolean ignoresProxy;

  /** It goes through the proxy that the environment names. */
  public Webhook(String url, Map<String, String> environment) {
    try {
      this.url = HttpRequest.newBuilder(URI.create(url)).build().uri();
    } catch (IllegalArgumentException e) {
      throw new SettingsError(
          "The URL that webhook.url-env or webhook.url-file gives is not an http or https URL.");
    }
    Optional<String> named = Proxies.named(this.url, environment);
    proxy = named.flatMap(Proxies::parsed);
    ignoresProxy = named.isPresent() && proxy.isEmpty();
    // Java would not give a proxy its password on the way to an https address.
    System.getProperties().putIfAbsent("jdk.http.auth.tunneling.disabledSchemes", "");
    client =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .proxy(proxy.map(Webhook::selector).orElseGet(ProxySelector::getDefault))
            .connectTimeout(TIMEOUT)
            .build();
  }

  /** Throws if the URL, which is the webhook's password, would leave this machine in clear. */
  public void requireTls() {
    boolean staysHere =
        Settings.isLoopback(url.getHost())
            && proxy.map(URI::getHost).map(Settings::isLoopback).orElse(true);
    if (!url.getScheme().equalsIgnoreCase("https") && !staysHere) {
      throw new SettingsError(
          "The webhook's URL is a secret, and with http it would cross the network in clear. Give"
              + " an https URL, or write 'tls: false' under webhook.");
    }
  }

  private static ProxySelector selector(URI proxy) {
    int port = proxy.getPort() < 0 ? 80 : proxy.getPort();
    return ProxySelector.of(InetSocketAddress.createUnresolved(proxy.getHost(), port));
  }

  /**
   * Says so if the proxy cannot be used. The variables are mostly set for other programs, so that
   * is no error. Their values may hold a password, and are not repeated.
   */
  public Optional<String> warning() {
    String text =
        """
        The webhook ignores the proxy in %s or all_proxy, since it can only use one of the form \
        http://HOST:PORT.\
        """;
    return ignoresProxy ? Optional.of(text.formatted(Proxies.variableFor(url))) : Optional.empty();
  }

  public void post(Notice.Batch batch) throws IOException, InterruptedException {
    // In a code block, with these four escaped, a folder's name can neither format, link nor
    // mention.
    String text =
        batch.notices().stream()
            .map(notice -> StringUtils.left(notice.brief(), LONGEST_BRIEF).replace('`', '\''))
            .map(brief -> brief.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;"))
            .collect(Collectors.joining("\n", "berrywatch\n```\n", "\n```"));
    var post = new Post(text, batch.notices().stream().map(Notice::id).toList());
    HttpRequest.Builder request =
        HttpRequest.newBuilder(url)
            .timeout(TIMEOUT)
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(Json.line(post)));
    proxy
        .map(URI::getUserInfo)
        .map(user -> Base64.getEncoder().encodeToString(user.getBytes(StandardCharsets.UTF_8)))
        .ifPresent(user -> request.header("Proxy-Authorization", "Basic " + user));
    HttpResponse<InputStream> response;
    try {
      response = client.send(request.build(), HttpResponse.BodyHandlers.ofInputStream());
    } catch (IOException e) {
      String route = proxy.map(via -> " through the proxy " + via.getHost()).orElse("");
      String kind = e.getClass().getSimpleName();
      throw new IOException("the webhook's server cannot be reached%s (%s)".formatted(route, kind));
    }
    response.body().close();
    int status = response.statusCode();
    String answer = "the webhook's server answered " + status;
    Optional<Duration> pause =
        response.headers().firstValue("Retry-After").map(asked -> pause(asked, response));
    if (status == TOO_MANY_REQUESTS || (status / 100 == 5 && pause.isPresent())) {
      throw DeliveryDeferred.ofAll(answer + ", and asks for a pause", pause.orElse(Duration.ZERO));
    } else if (status / 100 != 2) {
      throw new IOException(answer);
    }
  }

  /** Retry-After is a number of seconds, or a time by the server's own clock. */
  private static Duration pause(String text, HttpResponse<InputStream> response) {
    try {
      return text.matches("\\d{1,9}")
          ? Duration.ofSeconds(Long.parseLong(text))
          : Duration.between(
              DateTimeFormatter.RFC_1123_DATE_TIME.parse(
                  response.headers().firstValue("Date").orElse(text), Instant::from),
              DateTimeFormatter.RFC_1123_DATE_TIME.parse(text, Instant::from));
    } catch (DateTimeParseException e) {
      return Duration.ZERO;
    }
  }
}
