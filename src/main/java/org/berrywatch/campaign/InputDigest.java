package org.berrywatch.campaign;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.io.Fingerprint;
import org.berrywatch.io.Listing;

/**
 * Tells whether two runs have the same input. A potential counts by its content, wherever it lies.
 * The order of settings does not count, but that of rows does, such as atoms and lattice vectors.
 */
final class InputDigest {
  /** A run's file may differ in these lines from the text that was hashed for it. */
  private static final Pattern INCIDENTAL =
      Pattern.compile("(?m)^ *(max_seconds|pseudo_dir|pp_dirpath) .*\n");

  private static final Pattern ONE_ELEMENT = Pattern.compile(" *\\w+\\([\\d,]+\\) *= *[^\\s,*]+");

  private final SortedMap<String, String> texts;
  private final List<String> folders = new ArrayList<>();
  private final List<byte[]> potentials = new ArrayList<>();

  /** Takes the input's files by name, without their comments. */
  InputDigest(Map<String, String> files, List<Path> potentialFiles) {
    for (Path file : potentialFiles) {
      folders.add(Listing.parentOf(file.toAbsolutePath()).toString());
      potentials.add(RunProblem.reading(file, () -> Files.readAllBytes(file)));
    }
    texts = new TreeMap<>(files);
  }

  String hex() {
    return hash(texts, InputDigest::sorted);
  }

  /**
   * Whether an earlier run of the polar crystal had this input. Release 0.3 hashed the lines in the
   * order in which it wrote them. Its files still show that order, and if they give the stored
   * digest with today's potentials, then neither they nor the potentials have changed since.
   */
  boolean matches(String stored, Path run) {
    SortedMap<String, String> old = RunProblem.ifReadable(() -> textsIn(run)).orElse(texts);
    return stored.equals(hex())
        || stored.equals(hash(texts, text -> text))
        || (stored.equals(hash(old, text -> text)) && hex().equals(hash(old, InputDigest::sorted)));
  }

  private SortedMap<String, String> textsIn(Path run) throws IOException {
    var old = new TreeMap<>(texts);
    for (String name : texts.keySet().stream().filter(InputDigest::holdsSettings).toList()) {
      var ours = new HashMap<String, String>();
      for (Matcher line = INCIDENTAL.matcher(old.get(name)); line.find(); ) {
        ours.put(line.group(1), Matcher.quoteReplacement(line.group()));
      }
      Matcher theirs = INCIDENTAL.matcher(Files.readString(run.resolve(name)));
      old.put(name, theirs.replaceAll(line -> ours.getOrDefault(line.group(1), "")));
    }
    return old;
  }

  private String hash(SortedMap<String, String> files, UnaryOperator<String> order) {
    var digest = new Fingerprint();
    potentials.forEach(digest::add);
    for (Map.Entry<String, String> file : files.entrySet()) {
      String text = file.getValue();
      for (String folder : folders) {
        text = text.replace(folder, "");
      }
      digest.add(holdsSettings(file.getKey()) ? order.apply(text) : text);
    }
    return digest.hex();
  }

  /** VASP's INCAR comes sorted already, and its other files hold only rows. */
  private static boolean holdsSettings(String name) {
    return name.endsWith(".in") || name.endsWith(".abi");
  }

  /** A namelist, a card or an ABINIT variable starts at the margin, and its rows are indented. */
  private static String sorted(String text) {
    return Stream.of(text.split("\n(?=[&/\\p{Alpha}])|\n\\z"))
        .map(block -> block.startsWith("&") ? sortedNamelist(block.lines().toList()) : block)
        .sorted(Comparator.comparing(InputDigest::nameIn))
        .collect(Collectors.joining("\n"));
  }

  /** Of two lines that may set the same element, the later wins, so those keep their order. */
  private static String sortedNamelist(List<String> lines) {
    List<String> whole =
        lines.stream()
            .filter(line -> !ONE_ELEMENT.matcher(line).matches())
            .map(InputDigest::nameIn)
            .toList();
    Function<String, String> key =
        line -> whole.contains(nameIn(line)) ? nameIn(line) : line.split("=", 2)[0].strip();
    return lines.stream().sorted(Comparator.comparing(key)).collect(Collectors.joining("\n"));
  }

  private static String nameIn(String setting) {
    return setting.strip().split("[\\s(=]", 2)[0];
  }
}
