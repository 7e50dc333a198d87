package org.berrywatch.watch.scan;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.discovery.FileState;
import org.berrywatch.discovery.GivenPaths;
import org.berrywatch.discovery.IgnoredFolders;
import org.berrywatch.io.Listing;
import org.berrywatch.watch.state.ChainState;
import org.berrywatch.watch.state.DaemonContext;
import org.berrywatch.watch.state.StateStore;
import org.berrywatch.watch.state.WatchedChain;

/**
 * Follows the chains that no scan finds any more.
 *
 * <p>Such a chain may only have been renamed or moved. So each new chain is first compared with the
 * absent ones, and takes over the name, result and alert of the one that it is. A chain that stays
 * absent has its alert resolved.
 */
public final class MissingChains {
  private final DaemonContext context;
  private final StateStore store;
  private final Scanner scanner;
  private final WatchedChains chains;

  /** When each chain whose end has not been recorded was first missed. */
  private final Map<String, Instant> missedSince = new HashMap<>();

  private Set<String> absent = Set.of();

  /** The files with which each new chain was last compared with those that have gone. */
  private final Map<String, FileState> compared = new HashMap<>();

  public MissingChains(
      DaemonContext context, StateStore store, Scanner scanner, WatchedChains chains) {
    this.context = context;
    this.store = store;
    this.scanner = scanner;
    this.chains = chains;
  }

  /** A chain on a file system that is away is not missed, since nothing is known of it. */
  public void noteAbsent() {
    absent =
        store.all().keySet().stream()
            .filter(key -> chains.find(key).isEmpty())
            .collect(Collectors.toCollection(TreeSet::new));
    missedSince.keySet().retainAll(absent);
    compared.keySet().removeIf(key -> !store.all().containsKey(key) || !isNew(key));
    List<String> unended =
        absent.stream()
            .filter(key -> !store.get(key).absent() && !store.others().have(store.get(key)))
            .toList();
    Stream<ChainState> unopened =
        chains.all().stream()
            .filter(WatchedChain::urgent)
            .filter(chain -> chain.found().members().stream().anyMatch(run -> run.fault() != null))
            .map(chain -> store.get(chain.key()))
            .filter(state -> state.hasTold() && state.phase() != ChainState.Phase.LEFT_OUT);
    scanner.lookForMounts(Stream.concat(unended.stream().map(store::get), unopened).toList());
    for (String key : unended) {
      Path folder = Path.of(store.get(key).folder());
      if (scanner.sees(folder) || !scanner.watches(folder)) {
        missedSince.putIfAbsent(key, context.now());
      } else {
        missedSince.remove(key);
      }
    }
  }

  private boolean isNew(String key) {
    return store.get(key).phase() == ChainState.Phase.NEW;
  }

  /**
   * If a chain with no history is an absent one that has moved, it takes over that one's history.
   */
  public void followMove(WatchedChain chain) {
    ChainState state = store.get(chain.key());
    if (absent.isEmpty() || state.hasTold()) {
      return;
    }
    Optional<String> former = withSameFiles(chain).or(() -> withSameRuns(chain));
    if (former.isPresent()) {
      absent.remove(former.get());
      missedSince.remove(former.get());
      if (!store.get(former.get()).hasTold()) {
        store.remove(former.get());
      } else {
        store.move(former.get(), chain.key());
        // Its remedies lie under its name.
        chains.lookAfresh(chain);
      }
    }
  }

  /**
   * The absent chain whose files these are. Copies are common, so a copy counts as a move only if
   * the original has just gone. A link to another call's chain has the very same files, and yet
   * nothing has moved.
   */
  private Optional<String> withSameFiles(WatchedChain chain) {
    FileState.Identity own = Objects.requireNonNull(chain.lastLook().files().identity());
    Predicate<FileState.Identity> isCopied = old -> old.stamps().equals(own.stamps());
    Stream<String> originals =
        missedSince.keySet().stream()
            .sorted()
            .filter(key -> store.get(key).identities().anyMatch(isCopied) && isLeftTo(chain, key));
    return absent.stream()
        .filter(key -> store.get(key).identities().anyMatch(own::equals))
        .filter(key -> !store.others().stillHold(store.get(key), chain.root()))
        .findFirst()
        .or(originals::findFirst);
  }

  /**
   * The chain whose runs these are, though their files have changed. It must have just gone, unless
   * these runs have no wavefunctions, and so could never get a number of their own. Their outputs
   * are read once.
   */
  private Optional<String> withSameRuns(WatchedChain chain) {
    WatchedChain.Look look = chain.lastLook();
    if (look.changed()
        || !isNew(chain.key())
        || look.files().equals(compared.put(chain.key(), look.files()))) {
      return Optional.empty();
    }
    boolean bare =
        !look.candidate().guessed()
            && look.candidate().members().stream()
                .allMatch(run -> run.stepWithStates().isEmpty() && !run.printsPhases());
    Set<String> possible = bare ? absent : missedSince.keySet();
    Comparator<String> namesakesFirst = Comparator.comparing(key -> !isNamedLike(key, chain));
    List<String> gone =
        possible.stream()
            .sorted(namesakesFirst.thenComparing(key -> key))
            .filter(key -> store.get(key).verdict() != null && !store.others().have(store.get(key)))
            .toList();
    List<PurgeCheck.Seen> runs = gone.isEmpty() ? List.of() : PurgeCheck.runsOf(look.candidate());
    return gone.stream()
        .filter(
            key -> new PurgeCheck(store, store.get(key)).areLeftOf(runs) && isLeftTo(chain, key))
        .findFirst();
  }

  private boolean isNamedLike(String key, WatchedChain chain) {
    return Path.of(store.get(key).folder()).endsWith(Listing.nameOf(chain.found().folder()));
  }

  /** A likeness counts only if the runs have left their place, and are not found in another. */
  private boolean isLeftTo(WatchedChain like, String key) {
    List<FileState.Identity> own = store.get(key).identities().toList();
    return !holdsItsRuns(store.get(key))
        && chains.due().stream()
            .filter(other -> !other.equals(like) && !store.get(other.key()).hasTold())
            .noneMatch(other -> own.contains(chains.filesOf(other).identity()));
  }

  private boolean holdsItsRuns(ChainState state) {
    return !state.anchor().isEmpty()
        && GivenPaths.ofRuns(List.of(Path.of(state.anchor()))).fixed().get(0).results() != null;
  }

  /**
   * A scan can miss both ends of a move, so the daemon looks once more, and for the settle time,
   * before it ends a chain.
   */
  public void endAbsent() {
    Duration patience = context.settings().settle().plus(context.settings().poll().dividedBy(2));
    Instant latest = context.now().minus(patience);
    var successors = new SuccessorChains(chains, store);
    for (String key : List.copyOf(missedSince.keySet())) {
      boolean due = context.once() || latest.isAfter(Objects.requireNonNull(missedSince.get(key)));
      if (due && !successors.areUndecided(store.get(key))) {
        end(key, successors);
        missedSince.remove(key);
      }
    }
  }

  private void end(String key, SuccessorChains successors) {
    ChainState state = store.get(key);
    boolean watched = scanner.watches(Path.of(state.folder()));
    // A number is dropped only if the user wants that, or another chain now speaks for its runs.
    boolean replaced =
        watched
            && (state.isStable()
                ? isIgnored(state) || successors.haveRunsOf(state)
                : holdsItsRuns(state));
    String absence = watched ? "Its runs have gone." : "Its folder is no longer watched.";
    String reason = replaced ? "Its runs no longer make this chain." : absence;
    store.alerts().end(key, state.gone(), reason);
    if (replaced || state.verdict() == null) {
      store.remove(key);
    } else if (watched && state.isStable()) {
      chains.mark(key, hasOtherRuns(state));
    }
  }

  private Stream<Path> placesOfRuns(ChainState state) {
    List<String> names = new PurgeCheck(store, state).names();
    return names.stream().map(name -> Path.of(state.folder()).resolve(name).normalize());
  }

  private boolean isIgnored(ChainState state) {
    Path folder = Path.of(state.folder());
    IgnoredFolders ignored = context.configuration().ignored();
    return Stream.concat(Stream.of(folder, Path.of(state.anchor())), placesOfRuns(state))
        .anyMatch(place -> scanner.roots().stream().anyMatch(root -> ignored.hides(root, place)));
  }

  /** Whether other runs, which make no chain, lie where those of its result did. */
  private boolean hasOtherRuns(ChainState state) {
    List<Path> places = placesOfRuns(state).filter(Files::exists).toList();
    return !places.isEmpty()
        && new PurgeCheck(store, state).areOtherRuns(PurgeCheck.runsOf(GivenPaths.ofRuns(places)));
  }
}
