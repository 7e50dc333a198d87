package org.berrywatch.campaign;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import org.berrywatch.campaign.strategy.CrystalRecord;
import org.berrywatch.campaign.strategy.FailureStreaks;
import org.berrywatch.dft.Finding;
import org.berrywatch.store.Database;
import org.berrywatch.store.Table;
import org.jspecify.annotations.Nullable;

/** A campaign's stored state. Memory follows a change only once it has been committed. */
final class CampaignStore implements AutoCloseable {
  private static final Table<Standing> STANDING = new Table<>("campaign", "part", Standing.class);

  /**
   * How the campaign stands as a whole.
   *
   * @param stop why it starts nothing more
   * @param setup the digest of the settings under which it stopped
   * @param owed whether crystals have ended of which people have not been told
   */
  record Standing(FailureStreaks streaks, @Nullable Finding stop, String setup, boolean owed) {
    static final Standing FRESH = new Standing(FailureStreaks.NONE, null, "", false);

    Standing failing(FailureStreaks.Failure failure) {
      return new Standing(streaks.after(failure), stop, setup, owed);
    }

    /** After a stop the failures are kept, so that their crystals get another try. */
    Standing passing(String stage) {
      return stop != null ? this : new Standing(streaks.afterSuccessAt(stage), null, setup, owed);
    }

    Standing owing(boolean untold) {
      return new Standing(streaks, stop, setup, untold);
    }
  }

  private final Database database;
  private final SortedMap<String, CrystalRecord> all;

  /** The crystals that have changed since they were last decided on. */
  private final Set<String> due = new LinkedHashSet<>();

  /** The crystals that have an attempt under way. */
  private final Set<String> running = new TreeSet<>();

  private final Set<String> computing = new TreeSet<>();
  private final Set<String> ended = new HashSet<>();
  private Standing standing;
  private long revision;

  CampaignStore(Path folder) throws IOException {
    database = Database.open(folder);
    all = new TreeMap<>(database.transaction(CrystalRecord.TABLE::all));
    standing = database.transaction(STANDING::all).getOrDefault("standing", Standing.FRESH);
    all.values().forEach(this::index);
  }

  private void index(CrystalRecord crystal) {
    mark(running, crystal, !crystal.open().isEmpty());
    mark(computing, crystal, crystal.pending() != null);
    mark(ended, crystal, crystal.end() != null);
    touch(crystal.file());
  }

  private static void mark(Set<String> files, CrystalRecord crystal, boolean belongs) {
    if (belongs) {
      files.add(crystal.file());
    } else {
      files.remove(crystal.file());
    }
  }

  Collection<CrystalRecord> all() {
    return List.copyOf(all.values());
  }

  Optional<CrystalRecord> find(String file) {
    return Optional.ofNullable(all.get(file));
  }

  CrystalRecord get(String file) {
    return Objects.requireNonNull(all.get(file), file);
  }

  List<CrystalRecord> running() {
    return running.stream().map(this::get).toList();
  }

  List<CrystalRecord> computing() {
    return computing.stream().map(this::get).toList();
  }

  Set<String> due() {
    return due;
  }

  void markAllDue() {
    due.addAll(all.keySet());
  }

  /** Has a crystal decided on and shown again, although nothing that is stored has changed. */
  void touch(String file) {
    due.add(file);
    revision++;
  }

  int size() {
    return all.size();
  }

  int ended() {
    return ended.size();
  }

  long revision() {
    return revision;
  }

  Standing standing() {
    return standing;
  }

  void put(CrystalRecord crystal) {
    put(List.of(crystal), standing);
  }

  /** Changes a crystal as it is now, which may not be as the caller last saw it. */
  void update(CrystalRecord crystal, UnaryOperator<CrystalRecord> change) {
    put(change.apply(get(crystal.file())));
  }

  /** Stores all of it in one transaction. */
  void put(List<CrystalRecord> crystals, Standing now) {
    if (crystals.isEmpty() && now.equals(standing)) {
      return;
    }
    database.transaction(
        sql -> {
          for (CrystalRecord crystal : crystals) {
            CrystalRecord.TABLE.put(sql, crystal.file(), crystal);
          }
          return now.equals(standing) ? 0 : STANDING.put(sql, "standing", now);
        });
    standing = now;
    revision++;
    crystals.forEach(crystal -> all.put(crystal.file(), crystal));
    crystals.forEach(this::index);
  }

  void remove(CrystalRecord crystal) {
    database.transaction(sql -> CrystalRecord.TABLE.remove(sql, crystal.file()));
    all.remove(crystal.file());
    due.remove(crystal.file());
    ended.remove(crystal.file());
    revision++;
  }

  @Override
  public void close() {
    database.close();
  }
}
