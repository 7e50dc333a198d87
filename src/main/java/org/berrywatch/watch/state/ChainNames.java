package org.berrywatch.watch.state;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.io.Fingerprint;
import org.berrywatch.io.Listing;

/** Gives each chain a name of its own, which is also its folder among the results. */
public final class ChainNames {
  /** Names that a chain's folder would share with berrywatch's own files. */
  private static final Pattern RESERVED =
      Pattern.compile(
          "result\\.json|report\\.html|path\\.csv|index\\.html|status\\.json|summary\\.csv|alerts\\.jsonl|crystals\\.(csv|html|json)|earlier-results|remedy-\\d.*|\\..*");

  /** In lower case, since the results may lie on a file system that ignores case. */
  private final Set<String> taken = new HashSet<>();

  /** The chain's path below its root. */
  static String plain(Candidate candidate, Path root) {
    boolean isRoot = candidate.folder().equals(root) && candidate.group().isEmpty();
    String path =
        (isRoot ? Listing.nameOf(root) : root.relativize(candidate.folder()))
            + "/"
            + candidate.group();
    String plain =
        Arrays.stream(path.split("/", -1))
            .filter(part -> !part.isEmpty())
            .map(ChainNames::unreserved)
            .collect(Collectors.joining("/"));
    return plain.isEmpty() ? "root" : plain;
  }

  private static String unreserved(String part) {
    return RESERVED.matcher(part).matches() ? "_" + part : part;
  }

  /** The name for a campaign's crystal: the one it wants, or the nearest that is free. */
  public String claim(String wanted) {
    return unique(unreserved(wanted), wanted);
  }

  public boolean reserve(String name) {
    return taken.add(name.toLowerCase(Locale.ROOT));
  }

  void release(String name) {
    taken.remove(name.toLowerCase(Locale.ROOT));
  }

  /** The plain name, with a suffix if another chain has it. */
  String unique(String plain, String key) {
    String name = plain;
    for (int attempt = 0; !reserve(name); attempt++) {
      name = plain + "-" + new Fingerprint().add(key + attempt).hex().substring(0, 6);
    }
    return name;
  }
}
