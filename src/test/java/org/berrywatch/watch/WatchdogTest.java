package org.berrywatch.watch;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.berrywatch.chain.Codes;
import org.berrywatch.chain.Outlines;
import org.berrywatch.notify.Channel;
import org.berrywatch.notify.Courier;
import org.berrywatch.settings.Configuration;
import org.berrywatch.store.Database;
import org.berrywatch.testing.TestClock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WatchdogTest {
  private final TestClock clock = new TestClock();
  private final List<String> heard = new ArrayList<>();

  @Test
  void aRootThatHangsAlertsOnceAndResolvesWhenItAnswers(@TempDir Path folder) throws IOException {
    Path root = Files.createDirectory(folder.resolve("root"));
    Path file =
        Files.writeString(
            folder.resolve("b.yaml"), "roots: [root]\nresults: results\nstate: state\n");
    var configuration =
        Configuration.read(Optional.of(file), Configuration.Overrides.NONE, Map.of()).checked();
    try (var database = Database.open(configuration.state())) {
      var courier =
          new Courier(
              Channel.FILES,
              database,
              (channel, batch) ->
                  batch
                      .notices()
                      .forEach(n -> heard.add(n.alert().chain() + " " + n.alert().state())),
              () -> false,
              clock);
      var codes = new Codes();
      var recorder =
          new Recorder(
              new Ledger(database, List.of(courier)),
              new Remedies(configuration, codes),
              configuration.settings(),
              clock);
      var watchdog = new Watchdog(recorder);
      Runnable sixMinutes =
          () -> {
            clock.advance(Duration.ofMinutes(6));
            watchdog.check();
            courier.deliver();
          };
      watchdog.visiting(
          root,
          () -> {
            sixMinutes.run();
            assertThat(heard).isEmpty();
            sixMinutes.run();
            sixMinutes.run();
            return root;
          });
      assertThat(heard).containsExactly(root + " firing");
      new Scanner(configuration, recorder, watchdog, codes, new Outlines(codes))
          .poll(false, Set.of());
      sixMinutes.run();
      sixMinutes.run();
      assertThat(heard).containsExactly(root + " firing", root + " resolved");
    }
  }
}
