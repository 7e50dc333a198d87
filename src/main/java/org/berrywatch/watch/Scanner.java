package org.berrywatch.watch;

import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.chain.Candidate;
import org.berrywatch.chain.ChainFinder;
import org.berrywatch.chain.Codes;
import org.berrywatch.chain.Folder;
import org.berrywatch.chain.Inputs;
import org.berrywatch.chain.Outlines;
import org.berrywatch.chain.RemedyFolder;
import org.berrywatch.chain.Status;
import org.berrywatch.dft.Finding;
import org.berrywatch.io.Faults;
import org.berrywatch.report.Text;
import org.berrywatch.settings.Configuration;
import org.berrywatch.settings.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Looks at the roots and says which chains are ready to compute.
 *
 * <p>Each poll costs one {@code stat} for every folder above the runs, which shows new chains and
 * new runs at once. The runs of settled chains are looked into by turns, a bounded number in each
 * poll.
 */
final class Scanner {
  private static final Logger LOG = LoggerFactory.getLogger(Scanner.class);
  private static final int LOOKS_IN_A_POLL = 50;

  private final Settings settings;
  private final Recorder recorder;
  private final Watchdog watchdog;
  private final Ledger ledger;
  private final Codes codes;
  private final Outlines outlines;
  private final Clock clock;
  private final String salt;
  private final List<Folder> roots;
  private final Set<Path> regroup = new HashSet<>();
  private final Map<String, Watched> chains = new HashMap<>();

  Scanner(
      Configuration configuration,
      Recorder recorder,
      Watchdog watchdog,
      Codes codes,
      Outlines outlines) {
    settings = configuration.settings();
    this.recorder = recorder;
    this.watchdog = watchdog;
    this.codes = codes;
    this.outlines = outlines;
    ledger = recorder.ledger();
    clock = recorder.clock();
    // Other thresholds make another result.
    salt =
        settings.thresholds().minSingularValue()
            + " "
            + settings.thresholds().maxEigenphase()
            + " "
            + settings.thresholds().maxStringSlip()
            + " "
            + settings.compute().align();
    roots = configuration.roots().stream().map(Folder::new).toList();
    regroup.addAll(configuration.roots());
  }

  Map<String, Watched> chains() {
    return chains;
  }

  /** Whether a folder lies under a root that can be looked at. */
  boolean sees(Path folder) {
    return roots.stream()
        .anyMatch(root -> folder.startsWith(root.path()) && root.fault().isEmpty());
  }

  int folders() {
    return roots.stream().mapToInt(Folder::count).sum();
  }

  /**
   * One poll.
   *
   * @param thorough whether to look into every chain, whatever its turn
   * @param changed files that the system has reported
   */
  List<Watched> poll(boolean thorough, Set<Path> changed) {
    Instant now = clock.instant();
    Set<Path> touched =
        changed.stream()
            .flatMap(file -> Stream.iterate(file, Objects::nonNull, Path::getParent))
            .collect(Collectors.toSet());
    chains.values().stream()
        .filter(
            chain ->
                !touched.isEmpty()
                    && chain.found().members().stream()
                        .anyMatch(member -> touched.contains(member.folder())))
        .forEach(Watched::hurry);
    chains.values().stream()
        .filter(chain -> !chain.urgent() && !chain.nextLook().isAfter(now))
        .sorted(Comparator.comparing(Watched::nextLook))
        .limit(LOOKS_IN_A_POLL)
        .toList()
        .forEach(Watched::hurry);
    var resting = new HashSet<Path>();
    // The folder of a lone run may be a chain's in the making, so it never rests.
    chains.values().stream()
        .filter(chain -> !chain.urgent() && !thorough)
        .map(chain -> chain.found().members())
        .filter(members -> members.size() > 1)
        .forEach(members -> members.forEach(member -> resting.add(member.folder())));
    var ready = new ArrayList<Watched>();
    for (Folder root : roots) {
      try {
        if (watchdog.visiting(root.path(), () -> scan(root, resting))) {
          chains.values().stream()
              .filter(chain -> chain.root().equals(root.path()) && (thorough || chain.urgent()))
              .sorted(Comparator.comparing(chain -> chain.found().key()))
              .filter(this::isReady)
              .forEach(ready::add);
        }
      } catch (RuntimeException e) {
        regroup.add(root.path());
        LOG.error("{} could not be scanned: {}", root.path(), Faults.describe(e));
      }
    }
    return ready;
  }

  /** Says whether the root is there. */
  private boolean scan(Folder root, Set<Path> resting) {
    boolean changed = root.refresh(codes, resting::contains);
    if (root.fault().isPresent()) {
      recorder.trouble(
          root.path(),
          Finding.error(
              Finding.Code.ROOT_UNAVAILABLE,
              "The watched folder " + root.path() + " is unavailable: " + root.fault().get() + ".",
              "Check its mount and permissions. Its results are kept, and watching goes on when it"
                  + " is back."));
      return false;
    }
    recorder.untroubled(root.path());
    if (regroup.remove(root.path()) || changed) {
      reconcile(root.path(), ChainFinder.in(root, codes, outlines));
    }
    return true;
  }

  private void reconcile(Path root, List<Candidate> found) {
    Set<String> keys = found.stream().map(Candidate::key).collect(Collectors.toSet());
    Set<String> departed =
        ledger.all().keySet().stream()
            .filter(
                key ->
                    !keys.contains(key)
                        && key.startsWith("/")
                        && Path.of(ledger.get(key).folder()).startsWith(root))
            .collect(Collectors.toSet());
    for (String key : departed) {
      chains.remove(key);
      recorder.unstalled(key);
      ledger.dismiss(key);
    }
    for (Candidate candidate : found) {
      ledger.admit(candidate, root, departed);
      ChainState state = ledger.get(candidate.key());
      boolean unsettled =
          state.judged() == null
              || state.firing() != null
              || state.retry() != null
              || !state.awaited().isEmpty();
      chains
          .computeIfAbsent(candidate.key(), key -> new Watched(root, candidate, unsettled))
          .update(candidate);
    }
  }

  /** Looks at a chain's files now. */
  Inputs look(Watched chain) {
    return watchdog.visiting(chain.root(), () -> stamp(chain));
  }

  private Inputs stamp(Watched chain) {
    Candidate whole =
        RemedyFolder.attach(
            chain.found(),
            recorder.remedies().places(ledger.get(chain.found().key()).name()),
            codes);
    Inputs inputs = Inputs.of(whole, codes, salt);
    if (chain.saw(whole, inputs, clock.instant())) {
      // A run may have finished, and so have shown which chain it belongs to; or chain.yaml was
      // edited.
      whole.members().forEach(outlines::forget);
      regroup.add(chain.root());
      chain.hurry();
    }
    return inputs;
  }

  private boolean isReady(Watched chain) {
    try {
      return watchdog.visiting(chain.root(), () -> decide(chain, stamp(chain)));
    } catch (RuntimeException e) {
      LOG.error(
          "{} could not be looked at: {}",
          Text.line(chain.found().folder().toString()),
          Faults.describe(e));
      return false;
    }
  }

  private boolean decide(Watched chain, Inputs inputs) {
    Candidate candidate = chain.candidate();
    ChainState state = ledger.get(candidate.key());
    if (state.judged() != null && inputs.succeeds(state.judged())) {
      state = state.judged(inputs, state.awaited(), state.purged(), state.retry());
      ledger.commit(candidate.key(), state, List.of(), true);
    }
    if (state.hasJudged(inputs)) {
      Instant retry =
          state.retry() == null ? Instant.MAX : Instant.ofEpochMilli(state.retry().at());
      if (state.retry() == null) {
        recorder.stalled(candidate, chain.still());
      }
      chain.rest(retry);
      return !retry.isAfter(clock.instant());
    } else if (chain.still().compareTo(settings.settle()) < 0
        || (regroup.contains(chain.root()) && chain.still().isZero())) {
      chain.hurry();
      return false;
    }
    List<Finding> awaited = candidate.awaited(codes);
    // A stable chain that has only lost files keeps its result, whatever the rest would give.
    boolean purged =
        state.verdict() != null
            && state.verdict().summary().status() == Status.STABLE
            && inputs.onlyShrankSince(state.verdict().inputs());
    if (purged || !awaited.isEmpty()) {
      recorder.waiting(candidate, inputs, awaited, false);
      return decide(chain, inputs);
    }
    // While it is queued its files are left alone; they are looked at again when its job starts.
    chain.rest(Instant.MAX);
    return true;
  }
}
