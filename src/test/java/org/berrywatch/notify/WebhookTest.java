package org.berrywatch.notify;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.berrywatch.settings.SettingsError;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WebhookTest {
  private final List<String> posts = new CopyOnWriteArrayList<>();
  private final List<String> proxyLogins = new CopyOnWriteArrayList<>();
  private HttpServer server;
  private volatile int status = 200;
  private volatile String retryAfter;

  @BeforeEach
  void start() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          posts.add(new String(exchange.getRequestBody().readAllBytes(), UTF_8));
          proxyLogins.addAll(
              exchange.getRequestHeaders().getOrDefault("Proxy-Authorization", List.of()));
          if (retryAfter != null) {
            exchange.getResponseHeaders().add("Retry-After", retryAfter);
          }
          exchange.sendResponseHeaders(status, -1);
          exchange.close();
        });
    server.start();
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  private String host() {
    return "127.0.0.1:" + server.getAddress().getPort();
  }

  private void post(String chain, Map<String, String> environment) throws Exception {
    new Webhook("http://" + host() + "/s3cret", environment)
        .post(Notices.batch(Notices.firing(chain)));
  }

  @Test
  void aFoldersNameCanNeitherFormatNorMention() throws Exception {
    post("```<!here> & co", Map.of());
    assertThat(posts).singleElement().asString().contains("'''&lt;!here&gt; &amp; co: unwritable");
  }

  @Test
  void theProxyGetsItsPassword() throws Exception {
    post("x", Map.of("http_proxy", "me:word@" + host()));
    assertThat(proxyLogins).containsExactly("Basic bWU6d29yZA==");
  }

  @ParameterizedTest
  @CsvSource({"429, 90, 90", "429, , 0", "503, 7, 7", "503, soon, 0"})
  void aServerMayAskForAPause(int answer, String asked, int seconds) {
    status = answer;
    retryAfter = asked;
    assertThatThrownBy(() -> post("x", Map.of()))
        .hasMessage("the webhook's server answered " + answer + ", and asks for a pause")
        .isInstanceOfSatisfying(
            DeliveryDeferred.class, e -> assertThat(e.pause()).hasSeconds(seconds));
  }

  @ParameterizedTest
  @ValueSource(ints = {302, 404, 500})
  void anyOtherAnswerIsAFailure(int answer) {
    status = answer;
    assertThatThrownBy(() -> post("x", Map.of()))
        .isExactlyInstanceOf(IOException.class)
        .hasMessage("the webhook's server answered " + answer);
  }

  @Test
  void noErrorRepeatsTheUrl() {
    server.removeContext("/");
    server.createContext("/", exchange -> exchange.close());
    assertThatThrownBy(() -> post("x", Map.of()))
        .hasMessageContaining("cannot be reached")
        .hasMessageNotContaining("s3cret")
        .hasNoCause();
    assertThatThrownBy(() -> new Webhook("s3cret", Map.of()))
        .isInstanceOf(SettingsError.class)
        .hasMessageNotContaining("s3cret");
  }
}
