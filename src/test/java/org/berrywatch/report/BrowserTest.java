package org.berrywatch.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.chain.Status;
import org.berrywatch.jobs.Programs;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The campaign page in the Chromium that the property berrywatch.chromium names. */
@EnabledIfSystemProperty(named = "berrywatch.chromium", matches = ".+")
class BrowserTest {
  private static final String USER =
      """
      <script>
      const seen = [];
      const note = () => seen.push(body.rows.length + ':' + body.rows[0].cells[0].textContent);
      const type = (control, value) => { control.value = value; control.dispatchEvent(new Event('input')); note(); };
      note();
      const magnitude = document.querySelectorAll('th button')[2];
      magnitude.click(); note();
      magnitude.click(); note();
      more.click(); note();
      type(choice, 'waiting');
      type(search, '<B>');
      seen.push('bold:' + document.querySelectorAll('b').length, 'wide:' + (document.documentElement.scrollWidth > innerWidth));
      document.title = encodeURIComponent(seen.join(' '));
      </script>
      """;

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(ints = {1280, 500})
  void fiveThousandChainsSortAndFilter(int width) throws IOException {
    var chains =
        new ArrayList<>(
            IntStream.range(0, 4998)
                .mapToObj(
                    i ->
                        new StatusFile.Chain(
                            "c" + i,
                            "",
                            Status.STABLE,
                            (i + 7) % 4998 * 0.5,
                            null,
                            0.7,
                            0.5,
                            "",
                            "",
                            "",
                            "",
                            true,
                            null,
                            null))
                .toList());
    Stream.of("=1+1", "<b>x</b>")
        .forEach(
            name ->
                chains.add(StatusFile.Chain.waiting(name, "", "/a/long/path".repeat(30), null)));
    StatusPages.write(folder, new StatusFile(1, "", chains, List.of(), List.of(), null));
    Path page = folder.resolve("index.html");
    Files.writeString(page, Files.readString(page).replace("</body>", USER + "</body>"));
    var command =
        new ArrayList<>(
            List.of(
                System.getProperty("berrywatch.chromium"),
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--user-data-dir=" + folder.resolve("profile"),
                "--window-size=" + width + ",900",
                "--dump-dom",
                page.toUri().toString()));
    if (System.getProperty("user.name").equals("root")) {
      command.add(1, "--no-sandbox");
    }
    String title =
        new Programs(System.getenv())
            .run(command)
            .replaceFirst("(?s).*?<title>(.*?)</title>.*", "$1");
    assertThat(URLDecoder.decode(title, StandardCharsets.UTF_8))
        .isEqualTo("250:c0 250:c4991 250:c4990 1250:c4990 2:=1+1 1:<b>x</b> bold:0 wide:false");
  }
}
