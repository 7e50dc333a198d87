package org.berrywatch.notify;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProxiesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "https_proxy|gate:3128||gate",
        "HTTPS_PROXY|http://me:secret@gate:3128/||gate",
        "all_proxy|gate||gate",
        "http_proxy|gate||",
        "https_proxy|gate|localhost, .example.org|",
        "https_proxy|gate|*|",
        "https_proxy|gate|ample.org|gate"
      })
  void theUsualVariablesNameTheProxy(
      String variable, String value, String exempt, String expected) {
    Map<String, String> environment =
        Map.of(variable, value, "no_proxy", exempt == null ? "" : exempt);
    assertThat(
            Proxies.named(URI.create("https://hooks.example.org/x"), environment)
                .flatMap(Proxies::parsed)
                .map(URI::getHost)
                .orElse(null))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "ALL_PROXY, socks5://me:secret@gate:1080",
    "https_proxy, https://gate",
    "https_proxy, gate:99999",
    "https_proxy, no proxy"
  })
  void aProxyThatCannotBeUsedIsIgnoredWithAWarning(String variable, String value) {
    String url = "https://hooks.example.org/x";
    Map<String, String> environment = Map.of(variable, value);
    assertThat(Proxies.parsed(value)).isEmpty();
    assertThat(new Webhook(url, environment).warning().orElseThrow())
        .contains("ignores the proxy")
        .doesNotContain("secret");
  }
}
