package org.berrywatch.store;

import java.io.IOException;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** Notices that a channel has yet to take, in the order in which they were committed. */
public final class Outbox {
  /** A notice's place in the outbox, and when it was committed, in milliseconds. */
  public record Slot(long position, long created) {}

  private Outbox() {}

  public static void add(Sql sql, String channel, Instant time, String notice) throws SQLException {
    sql.update(
        "INSERT INTO outbox (channel, created, notice) VALUES (?, ?, ?)",
        channel,
        String.valueOf(time.toEpochMilli()),
        notice);
  }

  public static List<Slot> slots(Sql sql, String channel) throws SQLException, IOException {
    return sql.query(
        "SELECT position, created FROM outbox WHERE channel = ? ORDER BY channel, position",
        row -> new Slot(row.getLong(1), row.getLong(2)),
        channel);
  }

  /** The JSON of those of these notices that are still there. */
  public static List<String> notices(Sql sql, List<Long> positions)
      throws SQLException, IOException {
    var notices = new ArrayList<String>();
    for (long position : positions) {
      notices.addAll(
          sql.query(
              "SELECT notice FROM outbox WHERE position = ?",
              row -> row.getString(1),
              String.valueOf(position)));
    }
    return notices;
  }

  public static int remove(Sql sql, List<Long> positions) throws SQLException {
    int removed = 0;
    for (long position : positions) {
      removed += sql.update("DELETE FROM outbox WHERE position = ?", String.valueOf(position));
      sql.update("DELETE FROM served WHERE position = ?", String.valueOf(position));
    }
    return removed;
  }

  /** The recipients who are no longer owed a notice. */
  public static List<String> served(Sql sql, long position) throws SQLException, IOException {
    return sql.query(
        "SELECT recipient FROM served WHERE position = ? ORDER BY recipient",
        row -> row.getString(1),
        String.valueOf(position));
  }

  public static int serve(Sql sql, List<Long> positions, List<String> recipients)
      throws SQLException {
    int rows = 0;
    for (long position : positions) {
      for (String recipient : recipients) {
        rows +=
            sql.update(
                "MERGE INTO served (position, recipient) VALUES (?, ?)",
                String.valueOf(position),
                recipient);
      }
    }
    return rows;
  }

  public static int count(Sql sql, String channel) throws SQLException, IOException {
    return sql.query("SELECT COUNT(*) FROM outbox WHERE channel = ?", row -> row.getInt(1), channel)
        .get(0);
  }
}
