package org.berrywatch.report;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Status;
import org.berrywatch.compute.path.SettingsDescription;
import org.berrywatch.dft.Run;
import org.berrywatch.io.Fingerprint;
import org.berrywatch.io.Json;
import org.berrywatch.io.Listing;
import org.berrywatch.io.OwnFile;

/**
 * The numbers that a chain has had. Before a result with a number is replaced, it is copied whole
 * into a folder beside it.
 *
 * @param folder the chain's own among the results
 */
public record ResultHistory(Path folder) {
  public static final String NAME = "earlier-results";
  public static final OwnFile RESULT_FILE =
      OwnFile.beginningWith("\\{\\s*\"schema\"\\s*:\\s*\\d+,\\s*\"chain\"");

  /**
   * Keeps the result in this file, unless the next one has the same number from the same runs.
   * Doing so again changes nothing.
   */
  public void keep(Path file, ChainResult next) throws IOException {
    ChainResult last = withNumber(file).orElse(null);
    if (last != null && !number(last).equals(number(next))) {
      String check = new Fingerprint().add(number(last)).hex().substring(0, 6);
      String name = date(last).replaceAll("[^0-9T-]", "") + "-" + check + ".json";
      RESULT_FILE.copy(file, folder.resolve(NAME).resolve(name));
    }
  }

  /** Empty if the file is no result, or none that can be read. */
  public static Optional<ChainResult> read(Path file) {
    try {
      return RESULT_FILE.is(file)
          ? Optional.of(Json.read(file, ChainResult.class)).filter(ResultHistory::isWhole)
          : Optional.empty();
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  /** Someone may have trimmed the file, and every release has written these fields. */
  private static boolean isWhole(ChainResult result) {
    return Stream.<Object>of(
            result.status(), result.segments(), result.findings(), result.runs(), result.source())
        .allMatch(Objects::nonNull);
  }

  private static Optional<ChainResult> withNumber(Path file) {
    return read(file).filter(result -> result.polarization() != null);
  }

  private static String number(ChainResult result) {
    ChainResult.Polarization p = result.quoted();
    return p == null
        ? ""
        : PlainText.vector(p.cartesian(), 4)
            + p.meaning()
            + result.runs().stream().map(ChainResult.RunFacts::fingerprint).toList();
  }

  private static String date(ChainResult result) {
    return result.provenance() == null ? "" : result.provenance().computed();
  }

  /**
   * A table of the earlier numbers, oldest first, each with what changed after it; empty if there
   * are none.
   */
  public String table(ChainResult current) throws IOException {
    Path kept = folder.resolve(NAME);
    var all = new ArrayList<ChainResult>();
    for (String name : Files.isDirectory(kept) ? Listing.names(kept) : Set.<String>of()) {
      withNumber(kept.resolve(name)).ifPresent(all::add);
    }
    var rows = new ArrayList<>(List.of(List.of("computed", "result", "what changed after it")));
    for (int i = 0; i < all.size(); i++) {
      ChainResult next = i + 1 < all.size() ? all.get(i + 1) : current;
      rows.add(List.of(date(all.get(i)), Headline.verdict(all.get(i)), changes(all.get(i), next)));
    }
    String heading = "\nEarlier numbers, in %s:\n".formatted(PlainText.line(kept.toString()));
    return all.isEmpty() ? "" : heading + PlainText.table(rows);
  }

  private static String changes(ChainResult before, ChainResult after) {
    var changes = new ArrayList<String>();
    if (after.status() != Status.STABLE) {
      changes.add("it became " + PlainText.verdict(after));
    }
    if (before.mesh() != null && after.mesh() != null && !before.mesh().equals(after.mesh())) {
      changes.add(
          "the mesh went from " + before.mesh().toKMesh() + " to " + after.mesh().toKMesh());
    }
    if (before.method() != after.method()) {
      changes.add("the method became " + after.method());
    }
    if (after.crystal() != null) {
      changes.addAll(changedRuns(before, after));
    }
    return changes.isEmpty()
        ? "it was computed anew from the same runs"
        : String.join("; ", changes);
  }

  private static List<String> changedRuns(ChainResult before, ChainResult after) {
    var left = new LinkedHashMap<String, ChainResult.RunFacts>();
    before.runs().forEach(run -> left.put(run.name(), run));
    var changes = new ArrayList<String>();
    for (ChainResult.RunFacts run : after.runs()) {
      ChainResult.RunFacts old = left.remove(run.name());
      if (old == null) {
        changes.add(run.name() + " was added");
      } else if (!old.fingerprint().equals(run.fingerprint())) {
        String how = areAlike(old.setup(), run.setup()) ? "" : otherSettings(run.setup());
        changes.add(run.name() + " was run again" + how);
      }
    }
    left.keySet().forEach(name -> changes.add(name + " was removed"));
    return changes;
  }

  /** An earlier release recorded fewer settings, so only those that it has count. */
  private static boolean areAlike(Run.Setup earlier, Run.Setup later) {
    return earlier.cutoff() == later.cutoff()
        && new SettingsDescription(earlier)
            .potentialNames()
            .equals(new SettingsDescription(later).potentialNames())
        && (earlier.checksums().isEmpty()
            || later.checksums().isEmpty()
            || earlier.checksums().equals(later.checksums()))
        && new SettingsDescription(earlier).theory().equals(new SettingsDescription(later).theory())
        && (earlier.checksums().isEmpty()
            ? later.settings().containsAll(earlier.settings())
            : later.settings().equals(earlier.settings()));
  }

  private static String otherSettings(Run.Setup setup) {
    return " with other settings (%s, %s eV)"
        .formatted(setup.functional(), PlainText.fixed(setup.cutoff(), 0));
  }
}
