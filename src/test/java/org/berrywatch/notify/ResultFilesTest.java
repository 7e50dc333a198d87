package org.berrywatch.notify;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ResultFilesTest {
  @Test
  void aSpoiltLineLosesNoAlertAndARepeatedBatchAddsNone(@TempDir Path folder) throws IOException {
    var files = new ResultFiles(folder);
    Notice first = Notices.firing("x");
    Notice second = Notices.firing("y");
    files.write(Notices.batch(first));
    Files.write(folder.resolve("alerts.jsonl"), new byte[] {'{', -1}, StandardOpenOption.APPEND);
    files.write(Notices.batch(first, second));
    assertThat(files.alerts()).containsExactly(first.alert(), second.alert());
  }
}
