package org.berrywatch;

import static org.assertj.core.api.Assertions.assertThat;

import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Status;
import org.berrywatch.io.Json;
import org.berrywatch.notify.Alert;
import org.berrywatch.report.PlainText;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.testing.Packaged;
import org.berrywatch.testing.Servers;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Kills the packaged daemon at seeded moments while its servers come and go and its chains are
 * renamed. The properties berrywatch.chains and berrywatch.kills set the size.
 */
class FaultIT {
  private final int chains = Integer.getInteger("berrywatch.chains", 10);
  private final int kills = Integer.getInteger("berrywatch.kills", 5);

  private final Map<String, String> places = new HashMap<>();
  private int renames;

  @TempDir Path folder;

  /** Only a chain that has its result is renamed, since until then it has no name to keep. */
  private void rename(Packaged program, String name, int kill, Map<String, String> expected)
      throws IOException {
    if (Files.exists(program.results.resolve(name).resolve("result.json"))) {
      Path from = program.root.resolve(places.getOrDefault(name, name));
      places.put(name, name + "-" + kill);
      Path to = Files.move(from, program.root.resolve(places.get(name)));
      for (String path :
          expected.keySet().stream().filter(path -> Path.of(path).startsWith(from)).toList()) {
        expected.put(to.resolve(from.relativize(Path.of(path))).toString(), expected.remove(path));
      }
      renames++;
    }
  }

  @Tag(Packaged.OUTSIDE)
  @Test
  void everyChainGetsItsResultAndEveryAlertEveryChannel() throws Exception {
    var random = new Random(5);
    try (var program = new Packaged(folder.resolve("home"));
        var servers = new Servers(folder)) {
      servers.configure(program, "poll: 200ms\nsettle: 300ms\n");
      var expected = new TreeMap<String, String>();
      int dropped = 0;
      for (int kill = 0; kill < kills; kill++) {
        for (; dropped < chains * (kill + 1) / kills; dropped++) {
          Path chain = program.root.resolve("c" + dropped);
          for (String run : List.of("nonpolar", "polar")) {
            Fixtures.copy(
                (dropped % 2 == 0 ? "aln-reduced/" : "demo/aln-switch/") + run, chain.resolve(run));
          }
          expected.putAll(Fixtures.snapshot(chain));
        }
        if (kill > 0) {
          rename(program, "c" + random.nextInt(Math.max(1, dropped)), kill, expected);
        }
        if (kill == kills / 4 || kill == 3 * kills / 4) {
          servers.setUp(kill != kills / 4);
        }
        long starts =
            kill == 0 ? 0 : program.log().lines().filter(line -> line.contains("Watching")).count();
        Process daemon = program.start("watch");
        // Four in five fall while it works, and the others while it starts.
        if (kill % 5 != 0) {
          program.until(
              () ->
                  program.log().lines().filter(line -> line.contains("Watching")).count() > starts);
        }
        assertThat(
                daemon.waitFor(random.nextInt(kill % 5 == 0 ? 5000 : 3500), TimeUnit.MILLISECONDS))
            .as(program.log())
            .isFalse();
        daemon.destroyForcibly().waitFor();
      }
      program.start("watch");
      program.until(
          () ->
              program.status().chains().stream()
                          .filter(
                              c ->
                                  c.status() != Status.WAITING
                                      && c.folder()
                                          .endsWith(
                                              "/" + places.getOrDefault(c.chain(), c.chain())))
                          .count()
                      == chains
                  && program.status().chains().size() == chains
                  && program.status().channels().stream().allMatch(c -> c.pending() == 0));

      for (int i = 0; i < chains; i++) {
        ChainResult result =
            Json.read(program.results.resolve("c" + i + "/result.json"), ChainResult.class);
        assertThat(PlainText.verdict(result))
            .isEqualTo(
                i % 2 == 0
                    ? "stable, 132.525 µC/cm² (spontaneous)"
                    : "unstable, low-overlap-across");
      }
      assertThat(Files.readAllLines(program.results.resolve("alerts.jsonl"))).hasSize(chains / 2);
      assertThat(program.alerts())
          .extracting(Alert::chain)
          .doesNotHaveDuplicates()
          .hasSize(chains / 2);
      List<String> ids = program.alerts().stream().map(Alert::id).toList();
      var mail = new StringBuilder();
      for (MimeMessage message : servers.mail.getReceivedMessages()) {
        mail.append(Servers.text(message));
      }
      List<String> queued =
          servers.broker.drain().stream().map(m -> m.getProps().getMessageId()).toList();
      assertThat(mail).contains(ids);
      assertThat(String.join("", servers.posts)).contains(ids);
      assertThat(new HashSet<>(queued)).containsAll(ids).hasSize(chains + chains / 2);
      expected.put(program.root.toString(), "");
      assertThat(Fixtures.snapshot(program.root)).isEqualTo(expected);
      System.out.printf(
          "%d chains, %d kills, %d renames: %d alerts, %d mails, %d queue messages for %d"
              + " notices%n",
          chains,
          kills,
          renames,
          ids.size(),
          servers.mail.getReceivedMessages().length,
          queued.size(),
          chains + chains / 2);
    }
  }
}
