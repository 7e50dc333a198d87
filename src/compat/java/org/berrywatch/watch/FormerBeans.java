package org.berrywatch.watch;

import java.time.Clock;
import org.berrywatch.notify.Letters;
import org.berrywatch.settings.Configuration;

/** Gives users' routes the beans of release 0.1, under their old names. */
@SuppressWarnings("deprecation")
final class FormerBeans {
  private FormerBeans() {}

  /** Those that can exist before the users' routes are loaded. */
  static void bind(Routing routing, Configuration configuration, Clock clock) {
    routing.bind("watcher", new Watcher(routing));
    routing.bind(
        "letters", new Letters(configuration.settings().mail(), configuration.results(), clock));
  }

  static void bind(Routing routing, Couriers couriers) {
    couriers.all().forEach(courier -> routing.bind("courier-" + courier.channel().name(), courier));
  }
}
