package org.berrywatch.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import org.berrywatch.dft.Finding;
import org.berrywatch.discovery.FileState;
import org.berrywatch.store.Database;
import org.berrywatch.store.Sql;
import org.berrywatch.store.Table;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.watch.state.ChainState;
import org.berrywatch.watch.state.ChainState.Published;
import org.berrywatch.watch.state.KnownRoot;
import org.berrywatch.watch.state.MachineTroubles.Trouble;
import org.junit.jupiter.api.Test;

/** The state of releases 0.1 and 0.2 is taken over with no computation and no alert repeated. */
class StateMigrationTest extends DaemonScenario {
  private static final Table<OldRow> OLD = new Table<>("chain", "chain_key", OldRow.class);
  private static final Table<ChainState> CHAINS =
      new Table<>("watched_chain", "chain_key", ChainState.class);
  private static final Table<Alerts> ALERTS =
      new Table<>("watched_chain", "chain_key", Alerts.class);
  private static final Table<Trouble> TROUBLES = new Table<>("trouble", "cause", Trouble.class);
  private static final Table<KnownRoot> ROOTS = new Table<>("root", "path", KnownRoot.class);

  /** A chain or a trouble of the machine, as those releases stored it. */
  public record OldRow(
      String name,
      String folder,
      String anchor,
      FileState judged,
      Published verdict,
      List<Finding> awaited,
      boolean purged,
      OldAlert firing,
      ChainState.Retry retry) {}

  public record OldAlert(String id, String signature) {}

  public record Alerts(List<OldAlert> troubles) {}

  private void restartFromTheOldTable() throws IOException {
    daemon.stop();
    try (Database database = Database.open(folder.resolve("state"))) {
      database.transaction(StateMigrationTest::moveToTheOldTable);
    }
    daemon.start();
    daemon.settle();
  }

  private static int moveToTheOldTable(Sql sql) throws SQLException, IOException {
    for (var row : CHAINS.all(sql).entrySet()) {
      OLD.put(sql, row.getKey(), old(row.getValue(), ALERTS.all(sql).get(row.getKey())));
      CHAINS.remove(sql, row.getKey());
    }
    for (Trouble trouble : TROUBLES.all(sql).values()) {
      var alert = new OldAlert(trouble.alert(), "");
      var row =
          new OldRow(
              trouble.subject(),
              "",
              "",
              null,
              null,
              List.of(trouble.finding()),
              false,
              alert,
              null);
      OLD.put(sql, "trouble:" + trouble.subject(), row);
      TROUBLES.remove(sql, trouble.subject());
    }
    for (String root : ROOTS.all(sql).keySet()) {
      ROOTS.remove(sql, root);
    }
    return 0;
  }

  private static OldRow old(ChainState state, Alerts alerts) {
    OldAlert alert = alerts.troubles.isEmpty() ? null : alerts.troubles.get(0);
    Published last = state.verdict();
    return new OldRow(
        state.name(),
        state.folder(),
        state.anchor(),
        state.judged(),
        last == null ? null : new Published("an old digest", last.inputs(), last.summary()),
        state.awaited(),
        state.purged(),
        alert != null && alert.signature.isEmpty() ? new OldAlert(alert.id, "stalled") : alert,
        state.retry());
  }

  @Test
  void anAlertOnAVerdictGoesOnAndIsResolvedLater() throws IOException {
    drop("x", "nonpolar", "polar");
    restartFromTheOldTable();
    assertThat(daemon.submitted).hasSize(1);
    assertThat(daemon.alerts()).containsExactly(FIRING);
    Fixtures.delete(daemon.root.resolve("x"));
    daemon.settle();
    assertThat(daemon.alerts()).containsExactly(FIRING, "x resolved");
  }

  @Test
  void aResultThatIsComputedAgainIsStillNoNews() throws IOException {
    Fixtures.copy("water-gamma", daemon.root.resolve("x"));
    daemon.settle();
    restartFromTheOldTable();
    Path result = daemon.results.resolve("x/result.json");
    var written = Files.getLastModifiedTime(result);
    try (var files = Files.walk(daemon.root)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        Files.setLastModifiedTime(
            file, FileTime.from(Files.getLastModifiedTime(file).toInstant().minusSeconds(60)));
      }
    }
    daemon.settle();
    assertThat(daemon.submitted).hasSize(2);
    assertThat(Files.getLastModifiedTime(result)).isEqualTo(written);
  }

  @Test
  void aPurgedChainKeepsItsNumber() throws IOException {
    Fixtures.copy("water-gamma", daemon.root.resolve("x"));
    daemon.settle();
    Fixtures.delete(daemon.root.resolve("x"));
    daemon.settle();
    restartFromTheOldTable();
    assertThat(daemon.rows()).containsExactly("x stable");
    assertThat(daemon.status()).contains("purged");
  }

  @Test
  void theAlertOnAStalledRunEndsWhenTheRunDoes() throws IOException {
    Path chain = Fixtures.copy("aln-reduced", daemon.root.resolve("x"));
    Fixtures.edit(chain.resolve("polar/scf.out"), text -> text.substring(0, 3000));
    daemon.settle();
    daemon.clock.advance(Duration.ofDays(2));
    daemon.settle();
    restartFromTheOldTable();
    assertThat(daemon.alerts()).containsExactly("x firing stalled");
    Fixtures.copy("aln-reduced", chain);
    daemon.settle();
    assertThat(daemon.alerts()).containsExactly("x firing stalled", "x resolved");
  }

  @Test
  void aRootThatIsAwayAlertsNoSecondTime() throws IOException {
    Fixtures.copy("water-gamma", daemon.root.resolve("x"));
    daemon.settle();
    Path away = Files.move(daemon.root, folder.resolve("away"));
    daemon.settle();
    restartFromTheOldTable();
    assertThat(daemon.rows()).containsExactly("x stable");
    Files.move(away, daemon.root);
    daemon.settle();
    assertThat(daemon.alerts())
        .containsExactly(daemon.root + " firing root-unavailable", daemon.root + " resolved");
  }
}
