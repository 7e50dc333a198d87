package org.berrywatch.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.h2.api.ErrorCode;
import org.h2.message.DbException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FullDiskTest {
  @ParameterizedTest
  @ValueSource(strings = {"No space left on device", "Disk quota exceeded", "Disc quota exceeded"})
  void theSystemsReasonCountsHoweverItIsWrapped(String reason) {
    var written = new IOException(reason);
    assertThat(
            List.of(
                written,
                new UncheckedIOException(new FileSystemException("/results/x", null, reason)),
                DbException.get(ErrorCode.IO_EXCEPTION_1, written, "state").getSQLException(),
                new FullDisk("any words")))
        .allMatch(FullDisk::caused);
  }

  @ParameterizedTest
  @ValueSource(strings = {"/quota/results", "/no space/results", "Disk quota exceeded"})
  void aPathNeverCounts(String path) {
    assertThat(
            List.of(
                new AccessDeniedException(path),
                new FileSystemException(path, null, "Not a directory"),
                new IOException(path + " is in the way"),
                new IllegalStateException(path),
                new IOException()))
        .noneMatch(FullDisk::caused);
  }

  @Test
  void aRealWriteToAFullDeviceCounts() {
    Path full = Path.of("/dev/full");
    assumeTrue(Files.isWritable(full));
    assertThatThrownBy(() -> Files.writeString(full, "x", StandardOpenOption.WRITE))
        .matches(FullDisk::caused);
  }
}
