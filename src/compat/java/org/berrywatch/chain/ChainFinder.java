package org.berrywatch.chain;

import java.nio.file.Path;
import java.util.List;
import org.berrywatch.discovery.GivenPaths;

/**
 * As in release 0.1.
 *
 * @deprecated Use {@link org.berrywatch.discovery.ChainFinder} and {@link GivenPaths}.
 */
@Deprecated(since = "0.2")
public final class ChainFinder {
  private ChainFinder() {}

  public static List<Candidate> in(Folder root, Codes codes, Outlines outlines) {
    return new org.berrywatch.discovery.ChainFinder(
            root.current(), codes.current(), outlines.current())
        .chains().stream().map(Candidate::from).toList();
  }

  public static Candidate ofFolder(Path path, Codes codes) {
    return Candidate.from(GivenPaths.ofFolder(path, codes.current()));
  }

  public static Candidate ofRuns(List<Path> paths, Codes codes) {
    return Candidate.from(GivenPaths.ofRuns(paths, codes.current()));
  }
}
