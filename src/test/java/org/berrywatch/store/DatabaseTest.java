package org.berrywatch.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.h2.api.ErrorCode;
import org.h2.message.DbException;
import org.h2.mvstore.DataUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DatabaseTest {
  private static SQLException readFailure(IOException cause) {
    return DbException.get(
            ErrorCode.FILE_CORRUPTED_1,
            DataUtils.newMVStoreException(
                DataUtils.ERROR_READING_FAILED, "Reading from file {0} failed", "x", cause),
            "x")
        .getSQLException();
  }

  @Test
  void aPassingReadErrorIsNoDamage() {
    assertThat(Database.showsDamage(readFailure(new IOException("Stale file handle")))).isFalse();
    assertThat(Database.showsDamage(readFailure(new EOFException()))).isTrue();
  }

  @Test
  void aBugIsNotBlamedOnTheDisk(@TempDir Path folder) throws IOException {
    try (var database = Database.open(folder)) {
      assertThatThrownBy(() -> database.transaction(sql -> sql.update("DELETE FROM nowhere")))
          .isInstanceOf(IllegalStateException.class);
      assertThatThrownBy(() -> database.transaction(sql -> List.of().get(0)))
          .isInstanceOf(IndexOutOfBoundsException.class);
    }
  }

  @Test
  void aStateWithAnyPageLostOpensAndCanBeWritten(@TempDir Path folder) throws IOException {
    Path file = folder.resolve("berrywatch.mv.db");
    Database.requireLocks(folder);
    try (var database = Database.open(folder)) {
      database.transaction(DatabaseTest::addNotice);
    }
    byte[] whole = Files.readAllBytes(file);
    for (int page = 0; page < whole.length; page += 4096) {
      byte[] damaged = whole.clone();
      Arrays.fill(damaged, page, page + 4096, (byte) 0);
      Files.write(file, damaged);
      try (var database = Database.open(folder)) {
        assertThat(database.transaction(DatabaseTest::addNotice))
            .isNotEmpty()
            .noneMatch(text -> text.contains("\0"));
      }
    }
    assertThat(folder.resolve("damaged.mv.db")).exists();
  }

  private static List<String> addNotice(Sql sql) throws SQLException, IOException {
    Outbox.add(sql, "mail", Instant.EPOCH, "notice ".repeat(2000));
    return Outbox.notices(
        sql, Outbox.slots(sql, "mail").stream().map(Outbox.Slot::position).toList());
  }
}
