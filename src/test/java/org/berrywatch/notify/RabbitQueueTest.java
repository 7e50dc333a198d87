package org.berrywatch.notify;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.berrywatch.settings.Settings;
import org.berrywatch.testing.Broker;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RabbitQueueTest {
  @Test
  void noticesArriveInOrderAndABrokerThatIsDownIsAFailure(@TempDir Path folder) throws Exception {
    try (var broker = new Broker(folder)) {
      Settings.Queue settings = Notices.settings(folder, broker.settings()).queue();
      var queue = new RabbitQueue(settings, Optional.empty());
      Notice first = Notices.firing("x");
      Notice second = Notices.resolving(first);
      queue.publish(Notices.batch(first));
      broker.setUp(false);
      assertThatThrownBy(() -> queue.publish(Notices.batch(second)))
          .isInstanceOf(IOException.class);
      broker.setUp(true);
      queue.publish(Notices.batch(second));
      assertThat(broker.drain())
          .allMatch(message -> message.getProps().getDeliveryMode() == 2)
          .map(message -> new String(message.getBody(), UTF_8))
          .containsExactly(first.json(), second.json());
    }
  }
}
