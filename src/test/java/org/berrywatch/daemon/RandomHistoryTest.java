package org.berrywatch.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.berrywatch.notify.Alert;
import org.berrywatch.notify.Notice;
import org.berrywatch.notify.ResultFiles;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Plays seeded histories of a scratch folder against a plain model of what the user should be told.
 */
class RandomHistoryTest extends DaemonScenario {
  /** A chain as the model has it. It keeps its first name wherever it goes. */
  private static final class Chain {
    private final String name;
    private final boolean stable;
    private Path folder;
    private boolean purged;
    private double number = Fixtures.ALN_QUOTED;

    Chain(String name, boolean stable, Path folder) {
      this.name = name;
      this.stable = stable;
      this.folder = folder;
    }
  }

  private static final List<String> EVENTS =
      List.of(
          "add",
          "touch",
          "move",
          "gzip",
          "link",
          "purge",
          "thin",
          "thin and move",
          "outage",
          "mail",
          "restart");

  private final List<Chain> chains = new ArrayList<>();
  private final List<String> history = new ArrayList<>();
  private int longOutages;

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6})
  void noNumberIsLostAndEveryAlertFiresOnceAndEndsOnce(int seed) throws IOException {
    var random = new Random(seed);
    add(true, random);
    for (int step = 0; step < 25; step++) {
      Chain chain = chains.get(random.nextInt(chains.size()));
      String event = EVENTS.get(random.nextInt(EVENTS.size()));
      history.add(event + " " + chain.name);
      switch (event) {
        case "add" -> add(random.nextBoolean(), random);
        case "touch" ->
            each(
                chain,
                ".*",
                file -> Files.setLastModifiedTime(file, FileTime.from(daemon.clock.instant())));
        case "move" -> move(chain, step);
        case "thin" -> thin(chain);
        case "thin and move" -> {
          thin(chain);
          move(chain, step);
        }
        case "gzip" ->
            each(chain, chain.purged ? ".*\\.(out|xml)" : ".*\\.in", RandomHistoryTest::gzip);
        case "link" -> Files.createSymbolicLink(daemon.root.resolve("a-link" + step), chain.folder);
        case "purge" -> {
          each(chain, "wfc.*", Files::delete);
          chain.purged = true;
        }
        case "outage" -> outage(1 + random.nextInt(3));
        case "mail" -> daemon.mailDown = !daemon.mailDown;
        default -> restart();
      }
      daemon.settle();
      check();
    }
    // Long enough for a run that only seems unfinished to be called stalled.
    daemon.clock.advance(Duration.ofDays(2));
    daemon.mailDown = false;
    daemon.settle();
    check();
    List<String> logged = new ResultFiles(daemon.results).alerts().stream().map(Alert::id).toList();
    assertThat(daemon.mail.stream().flatMap(batch -> batch.notices().stream()).map(Notice::id))
        .as("%s", history)
        .containsExactlyElementsOf(logged);
  }

  /** A stable chain may be one that is stable only with its intermediates. */
  private void add(boolean stable, Random random) throws IOException {
    String name = "c" + chains.size();
    var chain = new Chain(name, stable, daemon.root.resolve(name));
    boolean stepped = stable && random.nextBoolean();
    String fixture = stable && !stepped ? "aln-reduced/" : "demo/aln-switch/";
    for (String run :
        stepped
            ? List.of("nonpolar", "interp_1", "interp_2", "polar")
            : List.of("nonpolar", "polar")) {
      Fixtures.copy(fixture + run, chain.folder.resolve(run));
    }
    chain.number = stepped ? 307.567 : Fixtures.ALN_QUOTED;
    if (random.nextBoolean()) {
      Fixtures.write(chain.folder.resolve("chain.yaml"), "nonpolar: nonpolar\npolar: polar\n");
    }
    chains.add(chain);
    daemon.settle();
  }

  private void move(Chain chain, int step) throws IOException {
    chain.folder =
        Files.move(
            chain.folder,
            Files.createDirectories(daemon.root.resolve("done" + step)).resolve(chain.name));
  }

  /** Deletes one intermediate, if there is any. */
  private static void thin(Chain chain) throws IOException {
    for (String run : List.of("interp_1", "interp_2")) {
      if (Files.exists(chain.folder.resolve(run))) {
        Fixtures.delete(chain.folder.resolve(run));
        return;
      }
    }
  }

  private interface Change {
    void of(Path file) throws IOException;
  }

  private static void each(Chain chain, String names, Change change) throws IOException {
    try (Stream<Path> files = Files.walk(chain.folder)) {
      for (Path file :
          files
              .filter(Files::isRegularFile)
              .filter(file -> file.getFileName().toString().matches(names))
              .toList()) {
        change.of(file);
      }
    }
  }

  private static void gzip(Path file) throws IOException {
    try (var packed = new GZIPOutputStream(Files.newOutputStream(Path.of(file + ".gz")))) {
      Files.copy(file, packed);
    }
    Files.delete(file);
  }

  private void outage(int polls) throws IOException {
    Path away = Files.move(daemon.root, folder.resolve("away"));
    IntStream.range(0, polls).forEach(poll -> daemon.poll());
    Files.move(away, daemon.root);
    longOutages += polls > 1 ? 1 : 0;
  }

  private void check() throws IOException {
    var expected = new ArrayList<String>();
    for (Chain chain : chains) {
      if (chain.stable) {
        assertThat(daemon.result(chain.name).polarization().magnitude())
            .as("%s", history)
            .isCloseTo(chain.number, within(1e-3));
      } else {
        expected.add(chain.name + " firing low-overlap-across");
        expected.addAll(chain.purged ? List.of(chain.name + " resolved") : List.of());
      }
    }
    expected.addAll(Collections.nCopies(longOutages, daemon.root + " firing root-unavailable"));
    expected.addAll(Collections.nCopies(longOutages, daemon.root + " resolved"));
    assertThat(daemon.alerts()).as("%s", history).containsExactlyInAnyOrderElementsOf(expected);
    assertThat(daemon.rows())
        .as("%s", history)
        .filteredOn(row -> !row.endsWith(" unstable"))
        .containsExactlyInAnyOrderElementsOf(
            chains.stream()
                .filter(chain -> chain.stable)
                .map(chain -> chain.name + " stable")
                .toList());
  }
}
