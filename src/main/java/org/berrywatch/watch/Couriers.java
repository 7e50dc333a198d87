package org.berrywatch.watch;

import java.sql.SQLException;
import java.util.List;
import org.berrywatch.notify.Courier;
import org.berrywatch.notify.Notice;
import org.berrywatch.report.Campaign;
import org.berrywatch.store.Sql;

/** The courier of each channel. */
public record Couriers(List<Courier> all) {
  void enqueue(Sql sql, List<Notice> notices) throws SQLException {
    for (Courier courier : all) {
      courier.enqueue(sql, notices);
    }
  }

  /** The files are always the first channel. */
  Courier files() {
    return all.get(0);
  }

  List<Campaign.ChannelState> states() {
    return all.stream().map(Courier::state).toList();
  }

  public void deliver(String channel) {
    all.stream()
        .filter(courier -> courier.state().name().equals(channel))
        .forEach(Courier::deliver);
  }
}
