package org.berrywatch.store;

import java.io.IOException;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;

/** Notices that a channel has yet to take, in the order in which they were committed. */
public final class Outbox {
  /** A notice as JSON, with when it was committed, in milliseconds. */
  public record Entry(long position, long created, String notice) {}

  private Outbox() {}

  public static void add(Sql sql, String channel, Instant time, String notice) throws SQLException {
    sql.update(
        "INSERT INTO outbox (channel, created, notice) VALUES (?, ?, ?)",
        channel,
        String.valueOf(time.toEpochMilli()),
        notice);
  }

  public static List<Entry> first(Sql sql, String channel, int most)
      throws SQLException, IOException {
    return sql.query(
        "SELECT position, created, notice FROM outbox WHERE channel = ? ORDER BY channel, position"
            + " FETCH FIRST "
            + most
            + " ROWS ONLY",
        row -> new Entry(row.getLong(1), row.getLong(2), row.getString(3)),
        channel);
  }

  public static int removeUpTo(Sql sql, String channel, long position) throws SQLException {
    return sql.update(
        "DELETE FROM outbox WHERE channel = ? AND position <= ?",
        channel,
        String.valueOf(position));
  }

  public static int count(Sql sql, String channel) throws SQLException, IOException {
    return sql.query("SELECT COUNT(*) FROM outbox WHERE channel = ?", row -> row.getInt(1), channel)
        .get(0);
  }
}
