package org.berrywatch.discovery;

import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.List;

/** The folders that the user wants left alone, with all that is in them. */
public final class Ignored {
  public static final Ignored NOTHING = new Ignored(List.of());

  /** A folder with a file of this name is ignored. */
  public static final String MARKER = ".berrywatchignore";

  private final List<PathMatcher> patterns;

  /** Each glob is tried on a folder's name, on its path below the root, and on its whole path. */
  public Ignored(List<String> globs) {
    patterns =
        globs.stream()
            .map(
                glob ->
                    FileSystems.getDefault()
                        .getPathMatcher(
                            "glob:" + glob.replaceFirst("(?<=.)/+$", "").replaceFirst("^\\./", "")))
            .toList();
  }

  boolean matches(Path root, Path folder) {
    return patterns.stream()
        .anyMatch(
            pattern ->
                pattern.matches(folder.getFileName())
                    || pattern.matches(root.relativize(folder))
                    || pattern.matches(folder));
  }
}
