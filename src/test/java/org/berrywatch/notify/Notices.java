package org.berrywatch.notify;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.berrywatch.dft.Finding;
import org.berrywatch.settings.Configuration;
import org.berrywatch.settings.Settings;
import org.berrywatch.testing.Fixtures;

/** Notices and settings for the tests of the channels. */
final class Notices {
  private Notices() {}

  static Notice firing(String chain) {
    var finding = Finding.error(Finding.Code.UNWRITABLE, "It is broken.", "Mend it.");
    return Notice.of(Alert.firing(chain, List.of(finding), Instant.EPOCH), null);
  }

  static Notice resolving(Notice firing) {
    return Notice.of(Alert.resolved(firing.chain(), firing.id(), List.of(), Instant.EPOCH), null);
  }

  static Notice.Batch batch(Notice... notices) {
    return new Notice.Batch(List.of(notices));
  }

  static Settings settings(Path folder, String yaml) throws IOException {
    Path file = Fixtures.write(folder.resolve("b.yaml"), yaml);
    return Configuration.read(Optional.of(file), Configuration.Overrides.NONE, Map.of()).settings();
  }
}
