package org.berrywatch.notify;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.berrywatch.settings.Settings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** No secret crosses the network in clear by default. These tests connect to nothing. */
class PasswordsTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "host: mq.example.org|true|5671",
        "host: mq.example.org, port: 5672|true|5672",
        "host: mq.example.org, tls: false|false|5672",
        "host: 127.0.0.1.example.org|true|5671",
        "host: localhost|false|5672",
        "host: 127.0.0.1|false|5672",
        "host: \"[::1]\"|false|5672",
        "host: localhost, tls: true|true|5671"
      })
  void aBrokerOnAnotherHostGetsTls(String keys, boolean tls, int port) throws IOException {
    Settings.Queue queue = Notices.settings(folder, "queue: {" + keys + "}\n").queue();
    assertThat(queue.usesTls()).isEqualTo(tls);
    assertThat(queue.portOrUsual()).isEqualTo(port);
  }

  @Test
  void mailAndTheWebhookAskForTls() throws IOException {
    Settings defaults = Notices.settings(folder, "");
    assertThat(defaults.mail().security()).isEqualTo(Settings.Security.STARTTLS);
    assertThat(defaults.webhook().tls()).isTrue();
  }

  @Test
  void aWebhooksUrlLeavesThisMachineOnlyByHttps() {
    var proxy = Map.of("all_proxy", "proxy.example.org:3128");
    assertThatThrownBy(new Webhook("http://chat.example.org/s3cret", Map.of())::requireTls)
        .hasMessageContaining("tls: false")
        .hasMessageNotContaining("s3cret");
    assertThatThrownBy(new Webhook("http://localhost/s3cret", proxy)::requireTls)
        .hasMessageContaining("in clear");
    assertThatCode(new Webhook("http://localhost/s3cret", Map.of())::requireTls)
        .doesNotThrowAnyException();
    assertThatCode(new Webhook("https://chat.example.org/s3cret", proxy)::requireTls)
        .doesNotThrowAnyException();
  }
}
