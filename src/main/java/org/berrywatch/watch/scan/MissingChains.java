package org.berrywatch.watch.scan;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.discovery.FileState;
import org.berrywatch.discovery.GivenPaths;
import org.berrywatch.discovery.IgnoredFolders;
import org.berrywatch.io.Listing;
import org.berrywatch.watch.state.ChainAlerts;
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
  private final DaemonContext session;
  private final StateStore ledger;
  private final ChainAlerts alerts;
  private final Scanner scanner;
  private final ChainCatalog catalog;

  /** When each chain whose end has not been recorded was first missed. */
  private final Map<String, Instant> missedSince = new HashMap<>();

  private Set<String> absent = Set.of();

  /** The files with which each new chain was last compared with those that have gone. */
  private final Map<String, FileState> compared = new HashMap<>();

  public MissingChains(
      DaemonContext session,
      StateStore ledger,
      ChainAlerts alerts,
      Scanner scanner,
      ChainCatalog catalog) {
    this.session = session;
    this.ledger = ledger;
    this.alerts = alerts;
    this.scanner = scanner;
    this.catalog = catalog;
  }

  /** A chain on a file system that is away is not missed, since nothing is known of it. */
  public void noteAbsent() {
    absent =
        ledger.all().keySet().stream()
            .filter(key -> catalog.find(key).isEmpty())
            .collect(Collectors.toCollection(TreeSet::new));
    missedSince.keySet().retainAll(absent);
    compared
        .keySet()
        .removeIf(
            key ->
                !ledger.all().containsKey(key) || ledger.get(key).phase() != ChainState.Phase.NEW);
    List<String> unended =
        absent.stream()
            .filter(key -> !ledger.get(key).absent() && !ledger.others().have(ledger.get(key)))
            .toList();
    Stream<ChainState> unopened =
        catalog.all().stream()
            .filter(
                chain ->
                    chain.urgent()
                        && chain.found().members().stream().anyMatch(run -> run.fault() != null))
            .map(chain -> ledger.get(chain.key()))
            .filter(state -> state.hasTold() && state.phase() != ChainState.Phase.LEFT_OUT);
    scanner.lookForMounts(Stream.concat(unended.stream().map(ledger::get), unopened).toList());
    for (String key : unended) {
      Path folder = Path.of(ledger.get(key).folder());
      if (scanner.sees(folder) || !scanner.watches(folder)) {
        missedSince.putIfAbsent(key, session.clock().instant());
      } else {
        missedSince.remove(key);
      }
    }
  }

  /** Has a chain with no past take over that of the absent one that it is. */
  public void followMove(WatchedChain chain) {
    ChainState state = ledger.get(chain.key());
    if (absent.isEmpty() || state.hasTold()) {
      return;
    }
    FileState.Identity own = Objects.requireNonNull(chain.lastLook().files().identity());
    // Copies are common, so one counts as a move only if the other has just gone. A link to another
    // call's chain has the very same files, and yet nothing has moved.
    Optional<String> former =
        absent.stream()
            .filter(key -> ledger.get(key).identities().anyMatch(own::equals))
            .filter(key -> !ledger.others().stillHold(ledger.get(key), chain.root()))
            .findFirst()
            .or(
                () ->
                    missedSince.keySet().stream()
                        .sorted()
                        .filter(
                            key ->
                                ledger
                                        .get(key)
                                        .identities()
                                        .anyMatch(old -> old.stamps().equals(own.stamps()))
                                    && isLeftTo(chain, key))
                        .findFirst())
            .or(() -> withSameRuns(chain));
    if (former.isPresent()) {
      absent.remove(former.get());
      missedSince.remove(former.get());
      if (!ledger.get(former.get()).hasTold()) {
        ledger.remove(former.get());
      } else {
        ledger.move(former.get(), chain.key());
        // Its remedies lie under its name.
        catalog.lookAfresh(chain);
      }
    }
  }

  /**
   * The chain whose runs these are, though their files have changed. It must have just gone, unless
   * these runs have no wavefunctions, and so could never get a number of their own. Their outputs
   * are read once.
   */
  private Optional<String> withSameRuns(WatchedChain chain) {
    WatchedChain.Look look = chain.lastLook();
    if (look.changed()
        || ledger.get(chain.key()).phase() != ChainState.Phase.NEW
        || look.files().equals(compared.put(chain.key(), look.files()))) {
      return Optional.empty();
    }
    boolean bare =
        !look.candidate().guessed()
            && look.candidate().members().stream()
                .allMatch(run -> run.stepWithStates().isEmpty() && !run.printsPhases());
    List<String> gone =
        (bare ? absent : missedSince.keySet())
            .stream()
                .sorted(
                    Comparator.comparing((String key) -> !isNamedLike(key, chain))
                        .thenComparing(key -> key))
                .filter(
                    key ->
                        ledger.get(key).verdict() != null && !ledger.others().have(ledger.get(key)))
                .toList();
    List<PurgeCheck.Seen> runs =
        gone.isEmpty() ? List.of() : catalog.tidying().runsOf(look.candidate());
    return gone.stream()
        .filter(key -> catalog.tidying().areLeftOf(ledger.get(key), runs) && isLeftTo(chain, key))
        .findFirst();
  }

  private boolean isNamedLike(String key, WatchedChain chain) {
    return Path.of(ledger.get(key).folder()).endsWith(Listing.nameOf(chain.found().folder()));
  }

  /** A likeness counts only if the runs have left their place, and are not found in another. */
  private boolean isLeftTo(WatchedChain like, String key) {
    List<FileState.Identity> own = ledger.get(key).identities().toList();
    return !holdsItsRuns(ledger.get(key))
        && catalog.due().stream()
            .filter(other -> !other.equals(like) && !ledger.get(other.key()).hasTold())
            .noneMatch(other -> own.contains(catalog.filesOf(other).identity()));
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
    Instant now = session.clock().instant();
    var heirs = new SuccessorChains(catalog, ledger);
    for (String key : List.copyOf(missedSince.keySet())) {
      Instant due =
          Objects.requireNonNull(missedSince.get(key))
              .plus(session.settings().settle())
              .plus(session.settings().poll().dividedBy(2));
      if ((session.once() || now.isAfter(due)) && !heirs.areUndecided(ledger.get(key))) {
        end(key, heirs);
        missedSince.remove(key);
      }
    }
  }

  private void end(String key, SuccessorChains heirs) {
    ChainState state = ledger.get(key);
    boolean watched = scanner.watches(Path.of(state.folder()));
    // A number is dropped only if the user wants that, or another chain now speaks for its runs.
    boolean replaced =
        watched
            && (state.isStable()
                ? isIgnored(state) || heirs.haveRunsOf(state)
                : holdsItsRuns(state));
    alerts.end(
        key,
        state.gone(),
        replaced
            ? "Its runs no longer make this chain."
            : watched ? "Its runs have gone." : "Its folder is no longer watched.");
    if (replaced || state.verdict() == null) {
      ledger.remove(key);
    } else if (watched && state.isStable()) {
      catalog.mark(key, hasOtherRuns(state));
    }
  }

  private Stream<Path> placesOfRuns(ChainState state) {
    return catalog.tidying().names(state).stream()
        .map(Path.of(state.folder())::resolve)
        .map(Path::normalize);
  }

  private boolean isIgnored(ChainState state) {
    Path folder = Path.of(state.folder());
    IgnoredFolders ignored = session.configuration().ignored();
    return Stream.concat(Stream.of(folder, Path.of(state.anchor())), placesOfRuns(state))
        .anyMatch(place -> scanner.roots().stream().anyMatch(root -> ignored.hides(root, place)));
  }

  /** Whether other runs, which make no chain, lie where those of its result did. */
  private boolean hasOtherRuns(ChainState state) {
    List<Path> places = placesOfRuns(state).filter(Files::exists).toList();
    PurgeCheck tidying = catalog.tidying();
    return !places.isEmpty()
        && tidying.areOtherRuns(state, tidying.runsOf(GivenPaths.ofRuns(places)));
  }
}
