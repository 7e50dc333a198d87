package org.berrywatch.watch.scan;

import java.nio.file.Path;
import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Status;
import org.berrywatch.dft.Finding;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.ChainGuess;
import org.berrywatch.discovery.FileState;
import org.berrywatch.discovery.Outlines;
import org.berrywatch.discovery.RemedyFolder;
import org.berrywatch.settings.Settings;
import org.berrywatch.watch.state.ChainState;
import org.berrywatch.watch.state.ChainState.Phase;
import org.berrywatch.watch.state.DaemonContext;
import org.berrywatch.watch.state.Readiness;
import org.berrywatch.watch.state.StateStore;
import org.berrywatch.watch.state.WatchedChain;

/**
 * The chains that the scans have found, and when each is looked into.
 *
 * <p>A look costs a {@code stat} for each of a chain's files. Chains that are new or changing get
 * one in every poll. Settled ones rest, the longer the longer they have stood still, and a poll
 * wakes a bounded number of them.
 */
public final class WatchedChains {
  private static final int WAKES_IN_A_POLL = 50;

  private final DaemonContext context;
  private final Scanner scanner;
  private final StateStore store;
  private final Outlines outlines;
  private final Health health;
  private final Map<String, WatchedChain> chains = new LinkedHashMap<>();

  /** Other thresholds make another result, so this text is part of a stored digest. */
  private final String salt;

  public WatchedChains(
      DaemonContext context, Scanner scanner, StateStore store, Health health, Outlines outlines) {
    this.context = context;
    this.scanner = scanner;
    this.store = store;
    this.outlines = outlines;
    this.health = health;
    Settings.Thresholds limits = context.settings().thresholds();
    boolean align = context.settings().compute().align();
    salt =
        "%s %s %s %s"
            .formatted(
                limits.minSingularValue(), limits.maxEigenphase(), limits.maxStringSlip(), align);
  }

  public Optional<WatchedChain> find(String key) {
    return Optional.ofNullable(chains.get(key));
  }

  /** Chooses the chains that this poll looks into, and so what the scan of each root can skip. */
  public List<Scanner.Visit> planVisits(Set<Path> changedFolders) {
    Set<Path> touched =
        changedFolders.stream()
            .flatMap(file -> Stream.iterate(file, Objects::nonNull, Path::getParent))
            .collect(Collectors.toSet());
    Instant now = context.now();
    chains.values().stream()
        .filter(chain -> !chain.urgent() && !chain.nextLook().isAfter(now))
        .sorted(Comparator.comparing(WatchedChain::nextLook))
        .limit(WAKES_IN_A_POLL)
        .forEach(WatchedChain::hurry);
    var resting = new HashSet<Path>();
    for (WatchedChain chain : chains.values()) {
      List<Path> runs = chain.runFolders();
      if (context.once() || !Collections.disjoint(touched, runs)) {
        chain.hurry();
      }
      // The folder of a lone run may be a chain's in the making, so it never rests.
      if (!chain.urgent() && runs.size() > 1) {
        resting.addAll(runs);
      }
    }
    return scanner.roots().stream().map(root -> new Scanner.Visit(root, resting)).toList();
  }

  /** Takes in the chains that are new under a root, and lets go of those that have left it. */
  public void update(Scanner.Assembled found) {
    Set<String> keys = found.chains().stream().map(Candidate::key).collect(Collectors.toSet());
    Set<String> departed = store.chainsUnder(found.root());
    departed.removeAll(keys);
    chains.keySet().removeAll(departed);
    for (Candidate candidate : found.chains()) {
      ChainState state = store.admit(candidate, found.root(), departed);
      if (!chains.containsKey(candidate.key())) {
        store.commit(candidate.key(), state.back());
        boolean settled =
            state.judged() != null
                && state.awaited().isEmpty()
                && state.troubles().isEmpty()
                && state.retry() == null;
        chains.put(
            candidate.key(), new WatchedChain(found.root(), candidate, context.once() || !settled));
      }
      Objects.requireNonNull(chains.get(candidate.key())).update(candidate);
    }
    store.touch();
  }

  public void hurryAll() {
    chains.values().forEach(WatchedChain::hurry);
  }

  public List<WatchedChain> due() {
    return chains.values().stream()
        .filter(chain -> chain.urgent() && scanner.sees(chain.root()))
        .filter(chain -> chain.runFolders().stream().noneMatch(scanner::isAway))
        .sorted(Comparator.comparing(WatchedChain::key))
        .toList();
  }

  /**
   * Looks at a chain's files. A digest from an earlier release gives way to today's of the same
   * files.
   */
  public void lookAt(WatchedChain chain) {
    WatchedChain.Look look = look(chain);
    ChainState state = store.get(chain.key());
    if (state.judged() != null && look.files().succeeds(state.judged())) {
      store.save(
          chain.key(),
          gainsByPhases(state, look.candidate())
              ? state.reopened(state.verdict())
              : state.restamped(look.files()));
    }
  }

  /** Releases 0.1 and 0.2 read no printed phases. A chain that the user had forgotten stays so. */
  private boolean gainsByPhases(ChainState state, Candidate chain) {
    boolean hasNumber = state.verdict() != null && !state.has(Status.REJECTED);
    return !hasNumber
        && (state.phase() != Phase.LEFT_OUT || chain.guessed())
        && chain.restsOnPhases();
  }

  void lookAfresh(WatchedChain chain) {
    chain.forgetLook();
    look(chain);
  }

  public Readiness readiness(WatchedChain chain) {
    return health.visiting(chain.root(), () -> decide(chain, store.get(chain.key())));
  }

  private Readiness decide(WatchedChain chain, ChainState state) {
    Candidate runs = chain.lastLook().candidate();
    BooleanSupplier doubted = () -> ChainGuess.doubt(runs, outlines).isPresent();
    Readiness readiness =
        Readiness.of(chain, state, context.settings().settle(), runs::awaited, doubted);
    // A guess that has given a number is not dropped when a doubt comes. It waits.
    if (readiness instanceof Readiness.Doubtful && state.isStable()) {
      readiness = new Readiness.Waiting(chain, List.of(doubt(runs)));
    }
    return readiness instanceof Readiness.Waiting
            && new PurgeCheck(store, state).explainsWait(chain.lastLook())
        ? new Readiness.Waiting(chain, List.of())
        : readiness;
  }

  private Finding doubt(Candidate guess) {
    return Finding.error(
        Finding.Code.INCOMPLETE,
        ChainGuess.doubt(guess, outlines).orElse("Its runs are not certainly a chain."),
        "List the runs in a chain.yaml.");
  }

  /** A stable result is outdated while its chain waits, since a purge alone makes no chain wait. */
  public void review(WatchedChain chain) {
    Phase phase = store.get(chain.key()).phase();
    if (phase == Phase.WAITING || phase == Phase.PURGED) {
      mark(chain.key(), phase == Phase.WAITING);
    }
  }

  /** Has a stable result and its row say whether the folder now holds other runs. */
  void mark(String key, boolean outdated) {
    ChainState state = store.get(key);
    if (!state.isStable() || state.isOutdated() == outdated) {
      return;
    }
    ChainResult result = new PurgeCheck(store, state).marked(outdated).orElse(null);
    if (result != null && (store.filesAreCurrent() || state.isKnownAs(result))) {
      store.rewrite(result);
      store.save(key, state.showing(result));
    }
  }

  /** The chains that the scans have found. */
  Collection<WatchedChain> all() {
    return Collections.unmodifiableCollection(chains.values());
  }

  /** Sets the time of the next look. A queued chain is looked at again when its job starts. */
  public void reschedule(Readiness readiness) {
    WatchedChain chain = readiness.chain();
    if (readiness instanceof Readiness.Waiting) {
      review(chain);
    }
    if (!(readiness instanceof Readiness.Settling)) {
      ChainState state = store.get(chain.key());
      ChainState.Retry retry = state.hasJudged(chain.lastLook().files()) ? state.retry() : null;
      chain.rest(retry == null ? Instant.MAX : Instant.ofEpochMilli(retry.at()));
    }
  }

  /** The state of a chain's own files, without counting as a look at them. */
  FileState filesOf(WatchedChain chain) {
    return health.visiting(chain.root(), () -> FileState.of(chain.found(), salt));
  }

  /** Looks at a chain's files now, and has the next poll look again. */
  public WatchedChain.Look look(WatchedChain chain) {
    ChainState state = store.get(chain.key());
    List<Path> places = context.configuration().remedyPlaces(state.name());
    FileState last = chain.look().map(WatchedChain.Look::files).orElse(state.judged());
    WatchedChain.Look look =
        health.visiting(
            chain.root(),
            () -> {
              Candidate whole = RemedyFolder.attach(chain.found(), places, outlines);
              return chain.saw(whole, FileState.of(whole, salt, last), context.now());
            });
    chain.hurry();
    // A run that has finished may show that it belongs to another chain, or chain.yaml was edited.
    if (look.changed()) {
      scanner.reconsider(chain);
    }
    return look;
  }
}
