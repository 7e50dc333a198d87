package org.berrywatch.notify;

import java.io.IOException;
import java.io.InputStream;
import java.net.ProxySelector;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import org.berrywatch.io.Json;
import org.berrywatch.settings.SettingsError;

/** Posts JSON that Slack and Mattermost accept. The URL is a secret, so no message repeats it. */
public final class Webhook {
  /**
   * With briefs of at most {@link #LONGEST_BRIEF}, a post stays under Mattermost's 16,383
   * characters.
   */
  public static final int BATCH = 10;

  private static final int LONGEST_BRIEF = 1200;
  private static final Duration TIMEOUT = Duration.ofSeconds(20);

  record Post(String text, List<String> ids) {}

  private final URI url;
  private final HttpClient client =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .proxy(ProxySelector.getDefault())
          .connectTimeout(TIMEOUT)
          .build();

  public Webhook(String url) {
    try {
      this.url = HttpRequest.newBuilder(URI.create(url)).build().uri();
    } catch (IllegalArgumentException e) {
      throw new SettingsError(
          "The URL that webhook.url-env or webhook.url-file gives is not an http or https URL.");
    }
  }

  public void post(Notice.Batch batch) throws IOException, InterruptedException {
    // In a code block, with these four escaped, a folder's name can neither format, link nor
    // mention.
    String text =
        batch.notices().stream()
            .map(Notice::brief)
            .map(
                brief ->
                    brief
                        .substring(0, Math.min(brief.length(), LONGEST_BRIEF))
                        .replace("&", "&amp;")
                        .replace("<", "&lt;")
                        .replace(">", "&gt;")
                        .replace('`', '\''))
            .collect(Collectors.joining("\n", "berrywatch\n```\n", "\n```"));
    var post = new Post(text, batch.notices().stream().map(Notice::id).toList());
    HttpRequest request =
        HttpRequest.newBuilder(url)
            .timeout(TIMEOUT)
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(Json.line(post)))
            .build();
    HttpResponse<InputStream> response;
    try {
      response = client.send(request, HttpResponse.BodyHandlers.ofInputStream());
    } catch (IOException e) {
      throw new IOException(
          "the webhook's server cannot be reached (" + e.getClass().getSimpleName() + ")");
    }
    response.body().close();
    if (response.statusCode() / 100 != 2) {
      throw new IOException("the webhook's server answered " + response.statusCode());
    }
  }
}
