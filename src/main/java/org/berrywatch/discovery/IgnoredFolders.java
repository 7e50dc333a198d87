package org.berrywatch.discovery;

import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.List;
import java.util.stream.Stream;
import org.berrywatch.io.Listing;

/** The folders that the user wants left alone, with all that is in them. */
public final class IgnoredFolders {
  public static final IgnoredFolders NOTHING = new IgnoredFolders(List.of());

  /** A folder with a file of this name is ignored. */
  public static final String MARKER = ".berrywatchignore";

  private final List<PathMatcher> patterns;

  /** Each glob is tried on a folder's name, on its path below the root, and on its whole path. */
  public IgnoredFolders(List<String> globs) {
    patterns = globs.stream().map(IgnoredFolders::matcher).toList();
  }

  private static PathMatcher matcher(String glob) {
    String plain = glob.replaceFirst("(?<=.)/+$", "").replaceFirst("^\\./", "");
    return FileSystems.getDefault().getPathMatcher("glob:" + plain);
  }

  boolean matches(Path root, Path folder) {
    return patterns.stream()
        .anyMatch(
            glob ->
                Stream.of(folder.getFileName(), root.relativize(folder), folder)
                    .anyMatch(glob::matches));
  }

  /** Whether a scan of the root never gets to a folder that lies below it. */
  public boolean hides(Path root, Path folder) {
    return Stream.iterate(
            folder, above -> above.startsWith(root) && !above.equals(root), Listing::parentOf)
        .anyMatch(
            above ->
                Listing.nameOf(above).startsWith(".")
                    || matches(root, above)
                    || Files.exists(above.resolve(MARKER)));
  }
}
