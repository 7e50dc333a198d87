package org.berrywatch.watch.state;

import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import org.berrywatch.dft.Finding;
import org.berrywatch.discovery.FileState;
import org.berrywatch.notify.ResultFiles;
import org.berrywatch.store.Database;
import org.berrywatch.store.Sql;
import org.berrywatch.store.Table;
import org.jspecify.annotations.Nullable;

/** Moves what releases 0.1 and 0.2 kept in one table into those of chains, troubles and roots. */
public final class StateMigration {
  private static final Table<Former> TABLE = new Table<>("chain", "chain_key", Former.class);

  /** Starts the key of a root, or of a trouble of the machine. */
  private static final String TROUBLE = "trouble:";

  /** A chain's state with room for one alert, as those releases stored it. */
  record Former(
      String name,
      String folder,
      String anchor,
      @Nullable FileState judged,
      ChainState.@Nullable Published verdict,
      List<Finding> awaited,
      boolean purged,
      @Nullable FormerAlert firing,
      ChainState.@Nullable Retry retry) {}

  record FormerAlert(String id, String signature) {}

  private StateMigration() {}

  /** This is one transaction, so it is done whole or again. */
  public static void run(Database database, Path results) {
    database.transaction(
        sql -> {
          Map<String, Former> rows = TABLE.all(sql);
          for (Map.Entry<String, Former> row : rows.entrySet()) {
            String key = row.getKey();
            if (key.startsWith(TROUBLE)) {
              moveTrouble(sql, row.getValue(), rows);
            } else {
              ChainState.TABLE.put(sql, key, chain(row.getValue(), results));
            }
            TABLE.remove(sql, key);
          }
          return rows.size();
        });
  }

  private static void moveTrouble(Sql sql, Former old, Map<String, Former> rows)
      throws SQLException {
    boolean ofRoot =
        old.awaited.stream().anyMatch(finding -> finding.code() == Finding.Code.ROOT_UNAVAILABLE);
    // Release 0.1 did not record which roots it had seen, but their chains show it.
    boolean existed =
        old.anchor.equals("seen")
            || (ofRoot && rows.keySet().stream().anyMatch(key -> key.startsWith(old.name + "/")));
    if (existed || ofRoot) {
      KnownRoot.TABLE.put(sql, old.name, new KnownRoot(existed, Map.of()));
    }
    if (old.firing != null && !old.awaited.isEmpty()) {
      MachineTroubles.TABLE.put(
          sql,
          old.name,
          new MachineTroubles.Trouble(
              old.name, existed ? old.name : "", old.awaited.get(0), old.firing.id));
    }
  }

  private static ChainState chain(Former old, Path results) {
    List<ChainState.Firing> troubles = List.of();
    if (old.firing != null) {
      boolean stalled = old.firing.signature.equals(Finding.Code.STALLED.toString());
      ChainState.Cause cause =
          !stalled
              ? ChainState.Cause.VERDICT
              : old.awaited.isEmpty() ? ChainState.Cause.HELD_JOB : ChainState.Cause.STALLED_RUN;
      troubles = List.of(new ChainState.Firing(cause, old.firing.id, old.firing.signature));
    }
    ChainState.Published verdict = old.verdict;
    // Their digest took in the wording of findings. Today's is made from the result itself.
    if (verdict != null && !verdict.content().isEmpty()) {
      verdict =
          new ChainState.Published(
              new ResultFiles(results)
                  .stored(old.name)
                  .map(Digests::content)
                  .orElse(verdict.content()),
              verdict.inputs(),
              verdict.summary());
    }
    return new ChainState(
        old.name,
        old.folder,
        old.anchor,
        old.judged,
        verdict,
        old.awaited,
        old.purged,
        troubles,
        old.retry,
        // The first scan sets this right for one that has lost only some files.
        old.purged && troubles.isEmpty());
  }
}
