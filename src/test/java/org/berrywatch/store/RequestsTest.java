package org.berrywatch.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Set;
import org.berrywatch.store.Requests.Action;
import org.berrywatch.store.Requests.Request;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RequestsTest {
  private static final Request FIRST = new Request(Action.RETRY, "x");
  private static final Request LAST = new Request(Action.STOP, "host h, pid 1");

  @TempDir Path results;
  private Requests requests;
  private Path between;

  @BeforeEach
  void addTwoRequests() throws IOException {
    requests = new Requests(results);
    requests.add(LAST, Instant.ofEpochMilli(3000));
    between = requests.add(FIRST, Instant.ofEpochMilli(1000)).resolveSibling("2000-bad.json");
  }

  private void assertBothAreServedAndTheBadFileStays() throws IOException {
    assertThat(requests.pending().values()).containsExactly(FIRST, LAST);
    for (Path file : requests.pending().keySet()) {
      requests.remove(file);
    }
    assertThat(between.getParent().toFile().list()).containsExactly("2000-bad.json");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "garbage",
        "{\"action\":\"RETRY\",\"subject\":",
        "{\"action\":\"RETRY\",\"subject\":\"ÿ is not UTF-8 here\"}",
        "{\"action\":\"DANCE\",\"subject\":\"x\"}",
        "{\"action\":\"RETRY\",\"subject\":[]}",
        "{\"action\":\"FORGET\",\"subject\":null}",
        "{\"action\":\"FORGET\",\"subject\":\"/no\\u0000path\"}"
      })
  void aFileThatIsNoRequestBlocksNoLaterOne(String text) throws IOException {
    Files.writeString(between, text, StandardCharsets.ISO_8859_1);
    assertBothAreServedAndTheBadFileStays();
  }

  /** Root can read any file, and for root this one is only cut short. */
  @Test
  void anUnreadableFileBlocksNoLaterRequest() throws IOException {
    Files.writeString(between, "{\"action\":\"RETRY\",\"subject\":");
    Files.setPosixFilePermissions(between, Set.of());
    assertBothAreServedAndTheBadFileStays();
  }

  @Test
  void aFolderBlocksNoLaterRequest() throws IOException {
    Files.createDirectory(between);
    assertBothAreServedAndTheBadFileStays();
  }

  @Test
  void aLinkIsNoRequest() throws IOException {
    Files.createSymbolicLink(between, requests.pending().firstKey());
    assertBothAreServedAndTheBadFileStays();
  }

  @Test
  void nothingIsPendingBeforeTheFirstRequest() {
    assertThat(new Requests(results.resolve("other")).pending()).isEmpty();
  }
}
