package org.berrywatch.watch.state;

import java.sql.SQLException;
import java.util.List;
import org.berrywatch.notify.Courier;
import org.berrywatch.notify.Notice;
import org.berrywatch.report.StatusFile;
import org.berrywatch.store.Sql;

/** The courier of each channel. */
public record Couriers(List<Courier> all) {
  public void enqueue(Sql sql, List<Notice> notices) throws SQLException {
    for (Courier courier : all) {
      courier.enqueue(sql, notices);
    }
  }

  /** The files are always the first channel. */
  public Courier files() {
    return all.get(0);
  }

  public List<StatusFile.ChannelState> states() {
    return all.stream().map(Courier::state).toList();
  }

  public void deliver(String channel) {
    all.stream()
        .filter(courier -> courier.state().name().equals(channel))
        .forEach(Courier::deliver);
  }
}
