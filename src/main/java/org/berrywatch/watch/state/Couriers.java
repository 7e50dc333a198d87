package org.berrywatch.watch.state;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.berrywatch.notify.Channel;
import org.berrywatch.notify.Courier;
import org.berrywatch.notify.Notice;
import org.berrywatch.report.StatusFile;
import org.berrywatch.store.Database;
import org.berrywatch.store.Sql;

/** The courier of each channel. */
public record Couriers(List<Courier> all) {
  static Couriers of(DaemonContext context, Database database) {
    var all = new ArrayList<Courier>();
    for (Channel channel : context.channels()) {
      all.add(
          new Courier(
              channel, database, context.sender(), context.computing()::get, context.clock()));
    }
    return new Couriers(all);
  }

  int enqueue(Sql sql, List<Notice> notices) throws SQLException {
    for (Courier courier : all) {
      courier.enqueue(sql, notices);
    }
    return notices.size();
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
        .filter(courier -> courier.channel().name().equals(channel))
        .forEach(Courier::deliver);
  }

  public void deliverAll() {
    all.forEach(Courier::deliver);
  }
}
