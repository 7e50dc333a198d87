package org.berrywatch.codes.abinit;

import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.berrywatch.io.Listing;

/**
 * The name of a wavefunction file, such as scfo_DS2_WFK.nc.
 *
 * @param root what all files of the run begin with
 * @param dataset 0 for an input without datasets
 */
record WfkName(String root, int dataset) {
  private static final Pattern NAME = Pattern.compile("(.+?)(?:_DS(\\d{1,6}))?_WFK(?:\\.nc)?");

  static Optional<WfkName> parse(String name) {
    Matcher found = NAME.matcher(name);
    if (!name.contains("_WFK") || !found.matches()) {
      return Optional.empty();
    }
    int dataset = found.group(2) == null ? 0 : Integer.parseInt(found.group(2));
    return Optional.of(new WfkName(found.group(1), dataset));
  }

  static boolean fits(Path file) {
    return parse(Listing.nameOf(file)).isPresent();
  }

  static WfkName of(String name) {
    return parse(name).orElseThrow();
  }

  static WfkName of(Path file) {
    return of(Listing.nameOf(file));
  }

  /** The input's name, to which ABINIT added an o. */
  String stem() {
    return root.replaceFirst("(?<=.)[_.]?o$", "");
  }

  /** Whether it is the copy or link that a run starts from. */
  boolean isStartingGuess(Set<String> entries) {
    String input = root.substring(0, root.length() - 1);
    return root.equals("in")
        || (root.endsWith("i")
            && Stream.of(".abi", ".abo", ".in", ".files")
                .anyMatch(ending -> entries.contains(input + ending)));
  }

  boolean hasOnlyInputAmong(Set<String> entries) {
    return entries.contains(stem() + ".abi") && !entries.contains(stem() + ".abo");
  }
}
