package org.berrywatch.watch.scan;

import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.ChainFinder;
import org.berrywatch.discovery.Folder;
import org.berrywatch.discovery.Member;
import org.berrywatch.discovery.Outlines;
import org.berrywatch.io.Listing;
import org.berrywatch.report.PlainText;
import org.berrywatch.settings.Configuration;
import org.berrywatch.watch.state.ChainState;
import org.berrywatch.watch.state.WatchedChain;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps each root's tree of folders up to date, and assembles its runs into chains.
 *
 * <p>A scan costs one {@code stat} for every folder above the runs, which shows new chains and new
 * runs at once. The runs of settled chains are skipped, since there can be many thousands of them.
 */
public final class Scanner {
  /**
   * A root to scan.
   *
   * @param resting the run folders that are not looked into this time
   */
  public record Visit(Path root, Set<Path> resting) {}

  /**
   * What a scan showed.
   *
   * @param fault why the root cannot be opened; empty if it can
   * @param unmounted whether the fault is that it is an empty mount point
   * @param changed whether its chains have to be assembled anew
   */
  public record Scan(Path root, String fault, boolean unmounted, boolean changed) {
    public boolean available() {
      return fault.isEmpty();
    }
  }

  /** All chains under a root. */
  public record Assembled(Path root, List<Candidate> chains) {}

  private record Tree(Folder folder, ChainFinder finder) {}

  private static final Logger LOG = LoggerFactory.getLogger(Scanner.class);

  private final Set<Path> reported = new HashSet<>();
  private final FileEvents events;
  private final Health health;
  private final Map<Path, Tree> trees = new LinkedHashMap<>();
  private final Set<Path> stale = new HashSet<>();
  private final Set<Path> assembled = new HashSet<>();
  private final Set<Path> unavailable = new HashSet<>();
  private final Mounts mounts;

  /** The places below the roots at which a file system with known chains is away. */
  private Set<Path> away = Set.of();

  public Scanner(Configuration configuration, Outlines outlines, Health health, FileEvents events) {
    this.events = events;
    this.health = health;
    mounts = health.mounts();

    for (Path root : configuration.roots()) {
      var folder = new Folder(root, configuration.ignored());
      trees.put(root, new Tree(folder, new ChainFinder(folder, outlines)));
    }
    stale.addAll(roots());
  }

  Set<Path> roots() {
    return trees.keySet();
  }

  private Tree tree(Path root) {
    return Objects.requireNonNull(trees.get(root));
  }

  public boolean watches(Path folder) {
    return trees.keySet().stream().anyMatch(folder::startsWith);
  }

  /**
   * Whether a folder lies under a root that can be looked at, and whose chains have been assembled,
   * and not on a file system that is away.
   */
  public boolean sees(Path folder) {
    return assembled.stream()
            .anyMatch(root -> folder.startsWith(root) && !unavailable.contains(root))
        && !isAway(folder);
  }

  boolean isAway(Path folder) {
    return away.stream().anyMatch(folder::startsWith);
  }

  /**
   * Finds out which of the chains that the scans have missed, or could not open, lie on a file
   * system that is away. All those under one root are one trouble.
   */
  void lookForMounts(List<ChainState> missed) {
    var places = new HashSet<Path>();
    for (Path root : roots()) {
      if (assembled.contains(root) && !unavailable.contains(root)) {
        List<Mounts.Away> found = health.visiting(root, () -> mounts.hiding(root, missed));
        found.forEach(mount -> places.add(mount.place()));
        // A chain of which nobody has heard is not worth an alert.
        List<ChainState> told = missed.stream().filter(ChainState::hasTold).toList();
        health.checkMounts(
            root, found.stream().filter(mount -> told.stream().anyMatch(mount::hides)).findFirst());
      }
    }
    // No folder's time shows that the target of a link is back.
    for (Path place : away) {
      if (!places.contains(place)) {
        trees.values().forEach(tree -> tree.folder.reconsider(Listing.parentOf(place)));
      }
    }
    away = places;
  }

  public Scan scan(Visit visit) {
    Folder folder = tree(visit.root).folder;
    if (health.visiting(visit.root, () -> folder.refresh(visit.resting::contains))) {
      stale.add(visit.root);
    }
    boolean unmounted =
        folder.isEmpty()
            && health.visiting(visit.root, () -> mounts.isUnmounted(visit.root, visit.root));
    String fault = unmounted ? Mounts.UNMOUNTED : folder.fault().orElse("");
    var scan = new Scan(visit.root, fault, unmounted, stale.contains(visit.root));
    if (scan.available()) {
      unavailable.remove(visit.root);
    } else {
      unavailable.add(visit.root);
    }
    return scan;
  }

  public Assembled assemble(Scan scan) {
    Tree tree = tree(scan.root);
    List<Path> roots = List.copyOf(roots());
    int place = roots.indexOf(scan.root);
    List<ChainFinder> earlier =
        roots.subList(0, place).stream().map(root -> tree(root).finder).toList();
    List<Candidate> chains = health.visiting(scan.root, () -> tree.finder.chainsBeyond(earlier));
    mounts.remember(scan.root, tree.folder.mounts());
    // A later root may have a link to a chain that has come or gone here.
    stale.addAll(roots.subList(place, roots.size()));
    for (Path misnamed : tree.folder.misnamed()) {
      if (reported.add(misnamed)) {
        LOG.warn("{} is not watched: {}.", PlainText.line(misnamed.toString()), Folder.MISNAMED);
      }
    }
    Stream<Folder> tops = trees.values().stream().map(Tree::folder);
    events.follow(() -> tops.flatMap(top -> top.watched().stream()).collect(Collectors.toSet()));
    stale.remove(scan.root);
    assembled.add(scan.root);
    return new Assembled(scan.root, chains);
  }

  /** Has a chain's folder assembled anew at the next scan. */
  void reconsider(WatchedChain chain) {
    Folder folder = tree(chain.root()).folder;
    folder.reconsider(chain.found().folder());
    for (Member member : chain.found().members()) {
      member.eachStep().forEach(step -> folder.reconsider(step.folder()));
    }
    stale.add(chain.root());
  }
}
