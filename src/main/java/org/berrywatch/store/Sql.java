package org.berrywatch.store;

import java.io.IOException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** Statements within a transaction. Values are bound, never spliced in; a list is an array. */
public final class Sql {
  /** Reads the current row. */
  interface Row<T> {
    T of(ResultSet row) throws SQLException, IOException;
  }

  private final Connection connection;
  private boolean wrote;

  Sql(Connection connection) {
    this.connection = connection;
  }

  int update(String statement, Object... values) throws SQLException {
    wrote = true;
    try (PreparedStatement prepared = connection.prepareStatement(statement)) {
      return bound(prepared, values).executeUpdate();
    }
  }

  <T> List<T> query(String statement, Row<T> reader, Object... values)
      throws SQLException, IOException {
    try (PreparedStatement prepared = connection.prepareStatement(statement);
        ResultSet rows = bound(prepared, values).executeQuery()) {
      var found = new ArrayList<T>();
      while (rows.next()) {
        found.add(reader.of(rows));
      }
      return found;
    }
  }

  private static PreparedStatement bound(PreparedStatement prepared, Object... values)
      throws SQLException {
    for (int i = 0; i < values.length; i++) {
      prepared.setObject(i + 1, values[i] instanceof List<?> list ? list.toArray() : values[i]);
    }
    return prepared;
  }

  boolean wrote() {
    return wrote;
  }
}
