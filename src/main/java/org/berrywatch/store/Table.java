package org.berrywatch.store;

import java.io.IOException;
import java.sql.SQLException;
import java.util.Map;
import java.util.stream.Collectors;
import org.berrywatch.io.Json;

/** A table of records by key, each stored as JSON. */
public record Table<T extends Record>(String name, String keyColumn, Class<T> type) {
  public Map<String, T> all(Sql sql) throws SQLException, IOException {
    Sql.Row<Map.Entry<String, T>> entry =
        row -> Map.entry(row.getString(1), Json.parse(row.getString(2), type));
    return sql.query("SELECT " + keyColumn + ", state FROM " + name, entry).stream()
        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  public int put(Sql sql, String key, T value) throws SQLException {
    return sql.update(
        "MERGE INTO " + name + " (" + keyColumn + ", state) VALUES (?, ?)", key, Json.line(value));
  }

  public int remove(Sql sql, String key) throws SQLException {
    return sql.update("DELETE FROM " + name + " WHERE " + keyColumn + " = ?", key);
  }
}
