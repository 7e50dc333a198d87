package org.berrywatch.watch.state;

import java.io.IOException;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.berrywatch.dft.Finding;
import org.berrywatch.notify.ResultFiles;
import org.berrywatch.store.Sql;
import org.berrywatch.store.Table;
import org.berrywatch.watch.state.ChainState.Cause;
import org.berrywatch.watch.state.ChainState.Firing;
import org.berrywatch.watch.state.MachineTroubles.Trouble;
import org.jspecify.annotations.Nullable;

/** Moves what releases 0.1 and 0.2 kept in one table into those of chains, troubles and roots. */
final class StateMigration {
  /** A row has the fields of today's state, but a single alert in place of the list of them. */
  private static final Table<ChainState> STATES =
      new Table<>("chain", "chain_key", ChainState.class);

  private static final Table<Former> ALERTS = new Table<>("chain", "chain_key", Former.class);

  /** Starts the key of a root, or of a trouble of the machine. */
  private static final String TROUBLE = "trouble:";

  record Former(@Nullable Alert firing) {}

  record Alert(String id, String signature) {}

  private StateMigration() {}

  /** This runs in one transaction, so after a crash the next start does all of it again. */
  static int run(Sql sql, ResultFiles results) throws SQLException, IOException {
    Map<String, Former> rows = ALERTS.all(sql);
    Map<String, ChainState> states = rows.isEmpty() ? Map.of() : STATES.all(sql);
    for (Map.Entry<String, ChainState> row : states.entrySet()) {
      String key = row.getKey();
      Alert alert = Objects.requireNonNull(rows.get(key)).firing;
      if (key.startsWith(TROUBLE)) {
        moveTrouble(sql, row.getValue(), alert, rows.keySet());
      } else {
        ChainState.TABLE.put(sql, key, chain(row.getValue(), alert, results));
      }
      STATES.remove(sql, key);
    }
    return rows.size();
  }

  private static void moveTrouble(Sql sql, ChainState old, @Nullable Alert alert, Set<String> keys)
      throws SQLException {
    String name = old.name();
    boolean ofRoot =
        old.awaited().stream().anyMatch(finding -> finding.code() == Finding.Code.ROOT_UNAVAILABLE);
    // Release 0.1 did not record which roots it had seen, but their chains show it.
    boolean existed =
        old.anchor().equals("seen")
            || (ofRoot && keys.stream().anyMatch(key -> key.startsWith(name + "/")));
    if (existed || ofRoot) {
      KnownRoot.TABLE.put(sql, name, new KnownRoot(existed, Map.of()));
    }
    if (alert != null && !old.awaited().isEmpty()) {
      var trouble = new Trouble(name, existed ? name : "", old.awaited().get(0), alert.id);
      MachineTroubles.TABLE.put(sql, name, trouble);
    }
  }

  private static ChainState chain(ChainState old, @Nullable Alert alert, ResultFiles results) {
    List<Firing> troubles = List.of();
    if (alert != null) {
      Cause ofStall = old.awaited().isEmpty() ? Cause.HELD_JOB : Cause.STALLED_RUN;
      boolean stalled = alert.signature.equals(Finding.Code.STALLED.toString());
      troubles = List.of(new Firing(stalled ? ofStall : Cause.VERDICT, alert.id, alert.signature));
    }
    ChainState.Published verdict = old.verdict();
    // Their digest took in the wording of findings. Today's is made from the result itself.
    if (verdict != null && !old.isAskedForAgain()) {
      String content = results.stored(old.name()).map(Digests::content).orElse(verdict.content());
      verdict = new ChainState.Published(content, verdict.inputs(), verdict.summary());
    }
    // A purged chain counts as absent. The first scan sets that right if it has lost only files.
    return old.amended(verdict, troubles, old.purged() && troubles.isEmpty());
  }
}
