package org.berrywatch.chain;

import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Predicate;
import org.berrywatch.discovery.Ignored;

/**
 * As in release 0.1.
 *
 * @deprecated Use {@link org.berrywatch.discovery.Folder}.
 */
@Deprecated(since = "0.2")
public final class Folder {
  public static final int DEEPEST = org.berrywatch.discovery.Folder.DEEPEST;

  private final org.berrywatch.discovery.Folder folder;

  public Folder(Path path) {
    folder = new org.berrywatch.discovery.Folder(path, Ignored.NOTHING);
  }

  public Path path() {
    return folder.path();
  }

  public Optional<String> fault() {
    return folder.fault();
  }

  public int count() {
    return folder.count();
  }

  public boolean refresh(Codes codes, Predicate<Path> resting) {
    return folder.refresh(codes.current(), resting);
  }

  /** Release 0.1 grouped the runs anew at every call, so no earlier answer may be kept. */
  org.berrywatch.discovery.Folder current() {
    folder.regroup();
    return folder;
  }
}
