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
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.chain.Status;
import org.berrywatch.dft.Finding;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.ChainGuess;
import org.berrywatch.discovery.FileState;
import org.berrywatch.discovery.Outlines;
import org.berrywatch.discovery.RemedyFolder;
import org.berrywatch.notify.Notice;
import org.berrywatch.notify.ResultFiles;
import org.berrywatch.settings.Settings;
import org.berrywatch.watch.state.ChainState;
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
public final class ChainCatalog {
  private static final int WAKES_IN_A_POLL = 50;

  private final DaemonContext session;
  private final Scanner scanner;
  private final StateStore ledger;
  private final Outlines outlines;
  private final Health health;
  private final PurgeCheck tidying;
  private final Map<String, WatchedChain> chains = new LinkedHashMap<>();
  private final String salt;

  public ChainCatalog(
      DaemonContext session, Scanner scanner, StateStore ledger, Health health, Outlines outlines) {
    this.session = session;
    this.scanner = scanner;
    this.ledger = ledger;
    this.outlines = outlines;
    this.health = health;
    tidying = new PurgeCheck(new ResultFiles(session.configuration().results()));
    // Other thresholds make another result. This text is part of a stored digest.
    Settings.Thresholds limits = session.settings().thresholds();
    salt =
        limits.minSingularValue()
            + " "
            + limits.maxEigenphase()
            + " "
            + limits.maxStringSlip()
            + " "
            + session.settings().compute().align();
  }

  public PurgeCheck tidying() {
    return tidying;
  }

  public Optional<WatchedChain> find(String key) {
    return Optional.ofNullable(chains.get(key));
  }

  /** Chooses the chains that this poll looks into, and so what the scan of each root can skip. */
  public List<Scanner.Visit> planVisits(PollSchedule.Changes changes) {
    Set<Path> touched =
        changes.folders().stream()
            .flatMap(file -> Stream.iterate(file, Objects::nonNull, Path::getParent))
            .collect(Collectors.toSet());
    Instant now = session.clock().instant();
    chains.values().stream()
        .filter(chain -> !chain.urgent() && !chain.nextLook().isAfter(now))
        .sorted(Comparator.comparing(WatchedChain::nextLook))
        .limit(WAKES_IN_A_POLL)
        .forEach(WatchedChain::hurry);
    var resting = new HashSet<Path>();
    for (WatchedChain chain : chains.values()) {
      List<Path> runs = chain.runFolders();
      if (session.once() || !Collections.disjoint(touched, runs)) {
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
    Set<String> departed = ledger.chainsUnder(found.root());
    departed.removeAll(keys);
    chains.keySet().removeAll(departed);
    for (Candidate candidate : found.chains()) {
      ChainState state = ledger.admit(candidate, found.root(), departed);
      if (!chains.containsKey(candidate.key())) {
        ledger.commit(candidate.key(), state.back(), List.of());
        boolean settled =
            state.judged() != null
                && state.awaited().isEmpty()
                && state.troubles().isEmpty()
                && state.retry() == null;
        chains.put(
            candidate.key(), new WatchedChain(found.root(), candidate, session.once() || !settled));
      }
      Objects.requireNonNull(chains.get(candidate.key())).update(candidate);
    }
    ledger.touch();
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
    ChainState state = ledger.get(chain.key());
    if (state.judged() != null && look.files().succeeds(state.judged())) {
      ledger.store(
          chain.key(),
          gainsByPhases(state, look.candidate())
              ? state.reopened(state.verdict())
              : state.restamped(look.files()));
    }
  }

  /** Those releases read no printed phases. A chain that the user had forgotten stays so. */
  private boolean gainsByPhases(ChainState state, Candidate chain) {
    boolean hasNumber =
        state.verdict() != null && state.verdict().summary().status() != Status.REJECTED;
    return !hasNumber
        && (state.phase() != ChainState.Phase.LEFT_OUT || chain.guessed())
        && chain.restsOnPhases();
  }

  void lookAfresh(WatchedChain chain) {
    chain.forgetLook();
    look(chain);
  }

  public Readiness readiness(WatchedChain chain) {
    Candidate runs = chain.lastLook().candidate();
    ChainState state = ledger.get(chain.key());
    return health.visiting(
        chain.root(),
        () -> {
          Readiness readiness =
              Readiness.of(
                  chain,
                  state,
                  session.settings().settle(),
                  () -> runs.awaited(),
                  () -> ChainGuess.doubt(runs, outlines).isPresent());
          // A guess that has given a number is not dropped when a doubt comes. It waits.
          if (readiness instanceof Readiness.Doubtful && state.isStable()) {
            readiness = new Readiness.Waiting(chain, List.of(doubt(runs)));
          }
          return readiness instanceof Readiness.Waiting
                  && tidying.explainsWait(state, chain.lastLook())
              ? new Readiness.Waiting(chain, List.of())
              : readiness;
        });
  }

  private Finding doubt(Candidate guess) {
    return Finding.error(
        Finding.Code.INCOMPLETE,
        ChainGuess.doubt(guess, outlines).orElse("Its runs are not certainly a chain."),
        "List the runs in a chain.yaml.");
  }

  /** A stable result is outdated while its chain waits, since tidying alone makes no chain wait. */
  public void review(WatchedChain chain) {
    ChainState.Phase phase = ledger.get(chain.key()).phase();
    if (phase == ChainState.Phase.WAITING || phase == ChainState.Phase.PURGED) {
      mark(chain.key(), phase == ChainState.Phase.WAITING);
    }
  }

  /** Has a stable result and its row say whether the folder now holds other runs. */
  void mark(String key, boolean outdated) {
    ChainState state = ledger.get(key);
    if (state.isStable() && state.isOutdated() != outdated) {
      tidying
          .marked(state, outdated)
          .filter(result -> ledger.filesAreCurrent() || state.isKnownAs(result))
          .ifPresent(
              result -> {
                ledger.rewrite(Notice.of(result));
                ledger.store(key, state.showing(result));
              });
    }
  }

  /** The chains that the scans have found. */
  Collection<WatchedChain> all() {
    return Collections.unmodifiableCollection(chains.values());
  }

  /** Sets the time of the next look. A queued chain is looked at again when its job starts. */
  public void reschedule(Readiness readiness) {
    if (readiness instanceof Readiness.Waiting) {
      review(readiness.chain());
    }
    ChainState.Retry retry = ledger.get(readiness.chain().key()).retry();
    if (!(readiness instanceof Readiness.Settling)) {
      readiness
          .chain()
          .rest(
              retry == null
                      || !ledger
                          .get(readiness.chain().key())
                          .hasJudged(readiness.chain().lastLook().files())
                  ? Instant.MAX
                  : Instant.ofEpochMilli(retry.at()));
    }
  }

  /** The state of a chain's own files, without counting as a look at them. */
  FileState filesOf(WatchedChain chain) {
    return health.visiting(chain.root(), () -> FileState.of(chain.found(), salt));
  }

  /** Looks at a chain's files now, and has the next poll look again. */
  public WatchedChain.Look look(WatchedChain chain) {
    WatchedChain.Look look =
        health.visiting(
            chain.root(),
            () -> {
              List<Path> places =
                  session.configuration().remedyPlaces(ledger.get(chain.key()).name());
              Candidate whole = RemedyFolder.attach(chain.found(), places, outlines);
              FileState last =
                  chain
                      .look()
                      .map(WatchedChain.Look::files)
                      .orElse(ledger.get(chain.key()).judged());
              return chain.saw(whole, FileState.of(whole, salt, last), session.clock().instant());
            });
    chain.hurry();
    // A run that has finished may show that it belongs to another chain, or chain.yaml was edited.
    if (look.changed()) {
      scanner.reconsider(chain);
    }
    return look;
  }
}
