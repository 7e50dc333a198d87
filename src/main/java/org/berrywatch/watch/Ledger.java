package org.berrywatch.watch;

import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.chain.Candidate;
import org.berrywatch.io.Fingerprint;
import org.berrywatch.io.Listing;
import org.berrywatch.notify.Alert;
import org.berrywatch.notify.Courier;
import org.berrywatch.notify.Notice;
import org.berrywatch.store.Database;
import org.berrywatch.store.Sql;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The chains' states, in memory and in the database, changed together with the notices that they
 * cause. One thread at a time changes chains; the watchdog may commit a trouble meanwhile.
 */
final class Ledger {
  /** Marks the key of an alert that was recovered without its chain's folder. */
  static final String UNCLAIMED = "unclaimed:";

  private static final Logger LOG = LoggerFactory.getLogger(Ledger.class);

  /** Names that a chain's folder would share with berrywatch's own files. */
  private static final Pattern RESERVED =
      Pattern.compile(
          "result\\.json|report\\.html|index\\.html|status\\.json|summary\\.csv|alerts\\.jsonl|remedy-\\d.*|\\..*");

  private final Database database;
  private final List<Courier> couriers;
  private final Map<String, ChainState> states;
  private final Set<String> names = new HashSet<>();
  private final AtomicLong revision = new AtomicLong();

  Ledger(Database database, List<Courier> couriers) {
    this.database = database;
    this.couriers = couriers;
    states = new ConcurrentHashMap<>(database.transaction(ChainState.TABLE::all));
    states.values().forEach(state -> names.add(folded(state.name())));
  }

  Map<String, ChainState> all() {
    return Collections.unmodifiableMap(states);
  }

  ChainState get(String key) {
    return Objects.requireNonNull(states.get(key), key);
  }

  /** Grows with every change. */
  long revision() {
    return revision.get();
  }

  void commit(String key, ChainState state, List<Notice> notices) {
    commit(key, state, notices, false);
  }

  /**
   * {@code computed} says that it took a computation to learn the state, so that it is worth
   * storing in any case.
   */
  void commit(String key, ChainState state, List<Notice> notices, boolean computed) {
    if (notices.isEmpty() && state.equals(states.get(key))) {
      return;
    }
    // A chain that has told nobody anything is found again by the next scan, and need not be
    // stored.
    if (state.verdict() != null
        || state.firing() != null
        || state.retry() != null
        || computed
        || !notices.isEmpty()) {
      database.transaction(
          sql -> {
            for (Courier courier : couriers) {
              courier.enqueue(sql, notices);
            }
            return ChainState.TABLE.put(sql, key, state);
          });
    }
    states.put(key, state);
    revision.incrementAndGet();
    notices.stream()
        .reduce((first, last) -> last)
        .ifPresent(
            notice ->
                LOG.info(
                    "{}{}",
                    notice.alert() != null && notice.alert().state() == Alert.State.FIRING
                        ? "ALERT "
                        : "",
                    notice.headline()));
  }

  /** For when nothing can be stored: the notice goes out as it is, once. */
  void commitInMemory(String key, ChainState state, Notice notice) {
    states.put(key, state);
    revision.incrementAndGet();
    couriers.forEach(courier -> courier.carry(notice));
  }

  /** Stores a state at once, so that its name still stands when a job for it is adopted. */
  void pin(Sql sql, String key) throws SQLException {
    ChainState.TABLE.put(sql, key, get(key));
  }

  /**
   * Makes a chain known, under a name that no other has.
   *
   * @param departed the keys of known chains that the scan no longer finds
   */
  void admit(Candidate candidate, Path root, Set<String> departed) {
    String key = candidate.key();
    if (states.containsKey(key)) {
      return;
    }
    Set<String> runs =
        candidate.members().stream()
            .map(member -> member.folder().toString())
            .collect(Collectors.toSet());
    Optional<String> former =
        departed.stream()
            .filter(
                old ->
                    states.containsKey(old)
                        && get(old).folder().equals(candidate.folder().toString())
                        && runs.contains(get(old).anchor()))
            .findFirst();
    String name = plainName(candidate, root);
    former = former.or(() -> Optional.of(UNCLAIMED + name).filter(states::containsKey));
    String anchor = runs.stream().sorted().findFirst().orElse("");
    if (former.isPresent()) {
      String old = former.get();
      ChainState state =
          ChainState.fresh(get(old).name(), candidate.folder().toString(), anchor)
              .with(get(old).verdict(), get(old).firing());
      database.transaction(
          sql -> ChainState.TABLE.remove(sql, old) + ChainState.TABLE.put(sql, key, state));
      states.remove(old);
      states.put(key, state);
    } else {
      states.put(key, ChainState.fresh(unique(name, key), candidate.folder().toString(), anchor));
    }
    revision.incrementAndGet();
  }

  /** Forgets a chain that is gone, unless it has left a result or an alert. */
  void dismiss(String key) {
    ChainState state = states.get(key);
    if (state != null && state.verdict() == null && state.firing() == null) {
      database.transaction(sql -> ChainState.TABLE.remove(sql, key));
      states.remove(key);
      names.remove(folded(state.name()));
    }
    revision.incrementAndGet();
  }

  private static String plainName(Candidate candidate, Path root) {
    String path =
        candidate.folder().equals(root)
            ? (candidate.group().isEmpty() ? Listing.nameOf(root) : "")
            : root.relativize(candidate.folder()).toString();
    String plain =
        Stream.concat(Arrays.stream(path.split("/", -1)), Stream.of(candidate.group()))
            .filter(part -> !part.isEmpty())
            .map(part -> RESERVED.matcher(part).matches() ? "_" + part : part)
            .collect(Collectors.joining("/"));
    return plain.isEmpty() ? "root" : plain;
  }

  private String unique(String plain, String key) {
    String name = plain;
    for (int attempt = 0; !names.add(folded(name)); attempt++) {
      name = plain + "-" + new Fingerprint().add(key + attempt).hex().substring(0, 6);
    }
    return name;
  }

  /** Results may lie on a file system that ignores letter case. */
  private static String folded(String name) {
    return name.toLowerCase(Locale.ROOT);
  }
}
