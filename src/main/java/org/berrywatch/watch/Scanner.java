package org.berrywatch.watch;

import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.ChainFinder;
import org.berrywatch.discovery.Codes;
import org.berrywatch.discovery.Folder;
import org.berrywatch.discovery.Ignored;
import org.berrywatch.discovery.Member;
import org.berrywatch.discovery.Outlines;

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
   * @param changed whether its chains have to be assembled anew
   */
  public record Scan(Path root, String fault, boolean changed) {
    public boolean available() {
      return fault.isEmpty();
    }
  }

  /** All chains under a root. */
  public record Assembled(Path root, List<Candidate> chains) {}

  private record Tree(Folder folder, ChainFinder finder) {}

  private final Codes codes;
  private final Health health;
  private final Map<Path, Tree> trees = new LinkedHashMap<>();
  private final Set<Path> stale = new HashSet<>();
  private final Set<Path> assembled = new HashSet<>();

  Scanner(List<Path> roots, Ignored ignored, Codes codes, Outlines outlines, Health health) {
    this.codes = codes;
    this.health = health;
    for (Path root : roots) {
      var folder = new Folder(root, ignored);
      trees.put(root, new Tree(folder, new ChainFinder(folder, codes, outlines)));
    }
    stale.addAll(roots);
  }

  Set<Path> roots() {
    return trees.keySet();
  }

  private Tree tree(Path root) {
    return Objects.requireNonNull(trees.get(root));
  }

  boolean watches(Path folder) {
    return trees.keySet().stream().anyMatch(folder::startsWith);
  }

  /**
   * Whether a folder lies under a root that can be looked at, and whose chains have been assembled.
   */
  boolean sees(Path folder) {
    return assembled.stream()
        .anyMatch(root -> folder.startsWith(root) && tree(root).folder.fault().isEmpty());
  }

  int folders() {
    return trees.values().stream().mapToInt(tree -> tree.folder.count()).sum();
  }

  public Scan scan(Visit visit) {
    Folder folder = tree(visit.root).folder;
    if (health.visiting(visit.root, () -> folder.refresh(codes, visit.resting::contains))) {
      stale.add(visit.root);
    }
    return new Scan(visit.root, folder.fault().orElse(""), stale.contains(visit.root));
  }

  public Assembled assemble(Scan scan) {
    List<Candidate> chains = health.visiting(scan.root, tree(scan.root).finder::chains);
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
