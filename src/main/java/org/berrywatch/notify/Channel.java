package org.berrywatch.notify;

import java.time.Duration;
import java.util.List;
import org.berrywatch.settings.Settings.Events;

/**
 * A way out for notices.
 *
 * @param batch the most notices in one delivery
 * @param forPeople whether an alert says all that the result with it would
 * @param hold the longest that notices wait for more while chains are being computed
 */
public record Channel(String name, Events events, int batch, boolean forPeople, Duration hold) {
  public static final Channel FILES = new Channel("files", Events.BOTH, 100, false, Duration.ZERO);

  /** The notices of one commit that this channel is to be sent. */
  List<Notice> wanted(List<Notice> notices) {
    List<Notice> chosen = notices.stream().filter(this::wants).toList();
    // A commit's last notice is its alert. Before it come the result and the end of an earlier
    // alert, which people need not read.
    return forPeople && chosen.size() > 1
        ? chosen.subList(chosen.size() - 1, chosen.size())
        : chosen;
  }

  private boolean wants(Notice notice) {
    Events kind = notice.alert() == null ? Events.RESULTS : Events.ALERTS;
    return events == Events.BOTH || events == kind || notice.isNews();
  }

  /**
   * After this many notices have failed in a row, the channel is taken to be down. Trying a file
   * costs little.
   */
  int patience() {
    return equals(FILES) ? 200 : 3;
  }
}
