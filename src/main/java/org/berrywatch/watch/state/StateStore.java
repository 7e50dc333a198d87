package org.berrywatch.watch.state;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.notify.Alert;
import org.berrywatch.notify.Channel;
import org.berrywatch.notify.Notice;
import org.berrywatch.notify.ResultFiles;
import org.berrywatch.store.Database;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The states of the chains, roots and troubles, in memory and in the database.
 *
 * <p>A state and the notices that it causes are committed in one transaction, and memory follows
 * only when that has succeeded. So after a crash either both stand or the work is done again, and
 * no notice is lost or made twice. The pipeline's thread changes chains; the watchdog's may commit
 * a trouble meanwhile.
 */
public final class StateStore {
  /** Starts the key of an alert that was recovered without its chain's folder. */
  static final String UNCLAIMED = "unclaimed:";

  private static final Logger LOG = LoggerFactory.getLogger(StateStore.class);

  private final Database database;
  private final Couriers couriers;
  private final ResultFiles results;
  private final ChainAlerts alerts;
  private final OtherRoots others;
  private final MachineTroubles troubles;
  private final Map<String, KnownRoot> roots;
  private final Map<String, ChainState> states;
  private final ChainNames names = new ChainNames();
  private final AtomicLong revision = new AtomicLong();

  /** Takes over the state of an earlier release, and rebuilds a lost one from the results. */
  public StateStore(DaemonContext context, Database database) throws IOException {
    this.database = database;
    results = new ResultFiles(context.configuration().results());
    database.transaction(sql -> StateMigration.run(sql, results));
    if (!context.configuration().roots().isEmpty()) {
      StateRecovery.run(database, context.configuration().results());
    }
    couriers = Couriers.of(context, database);
    alerts = new ChainAlerts(this, context);
    states = new ConcurrentHashMap<>(database.transaction(ChainState.TABLE::all));
    states.values().forEach(state -> names.reserve(state.name()));
    roots = new ConcurrentHashMap<>(database.transaction(KnownRoot.TABLE::all));
    Stream<String> seen =
        roots.keySet().stream().filter(root -> Objects.requireNonNull(roots.get(root)).existed());
    others = new OtherRoots(context, seen.map(Path::of).collect(Collectors.toSet()));
    troubles =
        new MachineTroubles(
            this, database.transaction(MachineTroubles.TABLE::all), context.clock());
    others.rows().forEach(row -> names.reserve(row.chain()));
  }

  /** Which of the chains and roots are other calls' to see to. */
  public OtherRoots others() {
    return others;
  }

  public Couriers couriers() {
    return couriers;
  }

  public ChainAlerts alerts() {
    return alerts;
  }

  public ChainNames names() {
    return names;
  }

  public MachineTroubles troubles() {
    return troubles;
  }

  public Optional<KnownRoot> root(Path root) {
    return Optional.ofNullable(roots.get(root.toString()));
  }

  public void remember(Path root, KnownRoot known) {
    if (!known.equals(roots.get(root.toString()))) {
      commit(sql -> KnownRoot.TABLE.put(sql, root.toString(), known), List.of());
      roots.put(root.toString(), known);
    }
  }

  public Map<String, ChainState> all() {
    return Collections.unmodifiableMap(states);
  }

  public ChainState get(String key) {
    return Objects.requireNonNull(states.get(key), key);
  }

  /** A chain's result as it was last written, if that can be read. */
  public Optional<ChainResult> resultOf(ChainState state) {
    return results.stored(state.name());
  }

  /** The keys of the chains under a root. */
  public Set<String> chainsUnder(Path root) {
    return states.keySet().stream()
        .filter(key -> key.startsWith("/") && Path.of(get(key).folder()).startsWith(root))
        .collect(Collectors.toCollection(TreeSet::new));
  }

  /** Grows whenever the status may have changed. */
  public long revision() {
    return revision.get();
  }

  public void touch() {
    revision.incrementAndGet();
  }

  /** A chain without a result or an alert stays in memory only, as a scan finds it again. */
  public void commit(String key, ChainState state) {
    commit(key, state, List.of());
  }

  void commit(String key, ChainState state, List<Notice> notices) {
    if (notices.isEmpty() && state.equals(states.get(key))) {
      return;
    }
    if (!notices.isEmpty() || state.hasTold() || (states.containsKey(key) && get(key).hasTold())) {
      commit(sql -> ChainState.TABLE.put(sql, key, state), notices);
    }
    states.put(key, state);
    touch();
  }

  /** Stores a change together with the notices that tell of it. */
  void commit(Database.Work<Integer> change, List<Notice> notices) {
    database.transaction(
        sql -> {
          couriers.enqueue(sql, notices);
          return change.in(sql);
        });
    touch();
    if (!notices.isEmpty()) {
      Notice last = notices.get(notices.size() - 1);
      LOG.info(
          "{}{}",
          last.alert() != null && last.alert().state() == Alert.State.FIRING ? "ALERT " : "",
          last.headline());
    }
  }

  /** Stores a state even if nobody has been told of its chain. */
  public void save(String key, ChainState state) {
    database.transaction(sql -> ChainState.TABLE.put(sql, key, state));
    states.put(key, state);
    touch();
  }

  /** Sends a notice once, and without the outbox, when nothing can be stored. */
  void sendFromMemory(Notice notice) {
    touch();
    couriers.all().forEach(courier -> courier.sendFromMemory(notice));
  }

  /**
   * The state of a chain that the scan has found. A new one takes over the name, result and alert
   * of the chain that it was before.
   *
   * @param departed the keys of known chains that the scan no longer finds
   */
  public ChainState admit(Candidate candidate, Path root, Set<String> departed) {
    String key = candidate.key();
    if (states.containsKey(key)) {
      return get(key);
    }
    String folder = candidate.folder().toString();
    SortedSet<String> runs =
        candidate.members().stream()
            .map(member -> member.folder().toString())
            .collect(Collectors.toCollection(TreeSet::new));
    String name = ChainNames.plain(candidate, root);
    String former =
        departed.stream()
            .filter(states::containsKey)
            .filter(old -> get(old).folder().equals(folder) && runs.contains(get(old).anchor()))
            .findFirst()
            .orElse(UNCLAIMED + name);
    states.put(
        key, ChainState.fresh(names.unique(name, key), folder, runs.isEmpty() ? "" : runs.first()));
    if (states.containsKey(former)) {
      move(former, key);
    }
    touch();
    return get(key);
  }

  /** Hands a chain's name, result and alert on to the one that it has become. */
  public void move(String former, String key) {
    ChainState moved = get(former).movedTo(get(key));
    database.transaction(
        sql -> ChainState.TABLE.remove(sql, former) + ChainState.TABLE.put(sql, key, moved));
    names.release(get(key).name());
    states.remove(former);
    states.put(key, moved);
    touch();
  }

  public void remove(String key) {
    database.transaction(sql -> ChainState.TABLE.remove(sql, key));
    names.release(get(key).name());
    states.remove(key);
    touch();
  }

  /** Whether every result has reached its files. */
  public boolean filesAreCurrent() {
    return couriers.files().state().pending() == 0;
  }

  /** Puts a result that is nothing new into the outbox of the files alone. */
  public void rewrite(ChainResult result) {
    send(Notice.of(result), Channel.FILES::equals);
  }

  /** Puts a notice that changes no state into the outboxes of some channels. */
  public void send(Notice notice, Predicate<Channel> wanted) {
    var chosen =
        new Couriers(couriers.all().stream().filter(one -> wanted.test(one.channel())).toList());
    if (!chosen.all().isEmpty()) {
      database.transaction(sql -> chosen.enqueue(sql, List.of(notice)));
      touch();
    }
  }
}
