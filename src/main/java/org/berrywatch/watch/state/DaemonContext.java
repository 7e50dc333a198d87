package org.berrywatch.watch.state;

import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.berrywatch.jobs.Executor;
import org.berrywatch.notify.Channel;
import org.berrywatch.notify.Courier;
import org.berrywatch.settings.Configuration;
import org.berrywatch.settings.Settings;

/**
 * What one run of the daemon is given.
 *
 * @param once whether it does what is due and exits, so that every chain is looked into
 * @param computing whether more results are on their way, for which mail is held
 * @param stop ends the daemon
 * @param amongOthers whether other calls, with other roots, may share its results
 */
public record DaemonContext(
    Configuration configuration,
    Executor executor,
    List<Channel> channels,
    Courier.Sender sender,
    boolean once,
    Clock clock,
    AtomicBoolean computing,
    Runnable stop,
    boolean amongOthers) {

  public Settings settings() {
    return configuration.settings();
  }

  public Instant now() {
    return clock.instant();
  }
}
