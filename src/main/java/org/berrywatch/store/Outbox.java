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
    String insert = "INSERT INTO outbox (channel, created, notice) VALUES (?, ?, ?)";
    sql.update(insert, channel, time.toEpochMilli(), notice);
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
    String select = "SELECT notice FROM outbox WHERE position = ANY(?) ORDER BY position";
    return sql.query(select, row -> row.getString(1), positions);
  }

  /** Returns how many of these notices were still there. */
  public static int remove(Sql sql, List<Long> positions) throws SQLException {
    sql.update("DELETE FROM served WHERE position = ANY(?)", positions);
    return sql.update("DELETE FROM outbox WHERE position = ANY(?)", positions);
  }

  /** For each of these notices, the recipients who are no longer owed it. */
  public static List<List<String>> served(Sql sql, List<Long> positions)
      throws SQLException, IOException {
    String select = "SELECT recipient FROM served WHERE position = ? ORDER BY recipient";
    var served = new ArrayList<List<String>>();
    for (long position : positions) {
      served.add(sql.query(select, row -> row.getString(1), position));
    }
    return served;
  }

  /** Records that these recipients are no longer owed these notices. */
  public static int serve(Sql sql, List<Long> positions, List<String> recipients)
      throws SQLException {
    return sql.update(
        "MERGE INTO served (position, recipient) SELECT * FROM"
            + " UNNEST(CAST(? AS BIGINT ARRAY)) p, UNNEST(CAST(? AS VARCHAR ARRAY)) r",
        positions,
        recipients);
  }
}
