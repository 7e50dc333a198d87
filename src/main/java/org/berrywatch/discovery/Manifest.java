package org.berrywatch.discovery;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.io.Yaml;
import org.jspecify.annotations.Nullable;

/**
 * A chain.yaml: either all {@code runs} in order, or the two ends and, optionally, the {@code
 * intermediates}. With {@code fromOpposite} there is no nonpolar end.
 */
public record Manifest(
    @Nullable List<String> runs,
    @Nullable String nonpolar,
    @Nullable List<String> intermediates,
    @Nullable String polar,
    @Nullable Boolean align,
    @Nullable Boolean fromOpposite) {
  public static final String NAME = "chain.yaml";
  static final List<String> NAMES = List.of(NAME, "chain.yml");

  static boolean isName(String file) {
    return NAMES.stream().anyMatch(file::equalsIgnoreCase);
  }

  /** The text that lists these runs in order. */
  public static String text(List<String> runs) {
    return runs.stream()
        .map(run -> "  - " + Yaml.quoted(run) + "\n")
        .collect(Collectors.joining("", "runs:\n", ""));
  }

  /**
   * The finding for runs whose order is in doubt, with the manifest that would settle it if one is
   * known.
   */
  public static Finding ambiguous(Path folder, String message, List<String> example) {
    return Finding.error(
        Finding.Code.AMBIGUOUS_CHAIN,
        message,
        "List the runs from the nonpolar end to the polar in "
            + folder.resolve(NAME)
            + (example.isEmpty()
                ? ", as in 'runs: [first, second, last]'."
                : ", for example:\n" + text(example)));
  }

  /**
   * The same for rival ends. It names the first of each and leaves the rest to geometry, so it
   * suggests no order.
   */
  static Finding whichEnds(Path folder, String message, List<Member> members) {
    var example = new StringBuilder();
    for (Role end : Role.ENDS) {
      String run = end.among(members).stream().map(Member::name).findFirst().orElse("...");
      example.append(end.word() + ": " + Yaml.quoted(run) + "\n");
    }
    return Finding.error(
        Finding.Code.AMBIGUOUS_CHAIN,
        message,
        "Name the two ends in " + folder.resolve(NAME) + ", for example:\n" + example);
  }

  static Manifest read(Path file) {
    return RunProblem.readingInput(file, () -> Yaml.read(file, Manifest.class).checked());
  }

  private Manifest checked() throws IOException {
    boolean opposite = startsOpposite();
    boolean namesEnds = nonpolar != null || polar != null || intermediates != null;
    boolean sound =
        namesEnds
            ? runs == null && polar != null && (opposite || nonpolar != null)
            : runs == null || runs.size() >= (opposite ? 1 : 2);
    if (!sound) {
      throw new IOException(
          opposite
              ? "it needs either 'runs' or 'polar'"
              : "it needs either 'runs', with at least two, or both 'nonpolar' and 'polar'");
    } else if (listed().stream()
        .anyMatch(run -> run == null || run.isBlank() || run.contains("\0"))) {
      throw new IOException("one of its runs has no name");
    }
    return this;
  }

  boolean startsOpposite() {
    return Boolean.TRUE.equals(fromOpposite);
  }

  Role roleOf(Member listed) {
    return listed.name().equals(nonpolar)
        ? Role.NONPOLAR
        : listed.name().equals(polar) ? Role.POLAR : listed.role();
  }

  /** The runs that it names, in order. */
  List<String> listed() {
    if (runs != null || polar == null) {
      return runs == null ? List.of() : runs;
    }
    var names = new ArrayList<>(Stream.ofNullable(nonpolar).toList());
    names.addAll(Objects.requireNonNullElse(intermediates, List.of()));
    names.add(polar);
    return names;
  }

  /** Whether other runs in its folder are left out. */
  boolean isExhaustive() {
    return runs != null || intermediates != null;
  }
}
