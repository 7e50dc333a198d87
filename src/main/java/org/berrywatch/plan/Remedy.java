package org.berrywatch.plan;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.PolarizationMethod;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.match.Alignment;
import org.berrywatch.crystal.match.Twin;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.KMesh;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.Codes;
import org.berrywatch.discovery.Member;
import org.berrywatch.discovery.RemedyFolder;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.Template;
import org.berrywatch.inputs.Tuning;
import org.berrywatch.report.PlainText;

/**
 * The runs that should mend an unstable chain: the missing intermediates of its weak segments or,
 * if the mesh is at fault, the whole chain with those on a denser mesh.
 */
public record Remedy(RunFolders folders, String description) {
  public static Remedy of(ChainResult result, Candidate candidate) {
    boolean phases = result.method() == PolarizationMethod.PHASES;
    int[] toAdd = new int[phases ? result.runs().size() - 1 : result.segments().size()];
    var axes = new TreeSet<Integer>();
    for (Finding finding : result.findings()) {
      var place = finding.where();
      if (place != null) {
        toAdd[place.segment()] = Math.max(toAdd[place.segment()], place.addStructures());
        if (place.addStructures() == 0 && place.axis() != null) {
          axes.add(place.axis());
        }
      }
    }
    List<Deck> decks = result.runs().stream().map(run -> deck(run.name(), candidate)).toList();
    Tuning tuning = Tuning.plain(phases);
    KMesh mesh =
        phases
            ? Planner.densestMesh(decks.subList(decks.size() - 1, decks.size()))
            : Objects.requireNonNull(result.mesh()).toKMesh().doubled(axes);
    if (IntStream.of(toAdd).sum() > Planner.MAX_INTERMEDIATES) {
      throw Template.refusal(
          "it would take " + IntStream.of(toAdd).sum() + " more structures.",
          "Rerun the chain so that it keeps its wavefunctions, with which far longer steps are"
              + " certain.");
    }
    var runs = new LinkedHashMap<String, Deck.Inputs>();
    String round = candidate.remedyRound() == 0 ? "" : String.valueOf(candidate.remedyRound() + 1);
    String stem = axes.isEmpty() ? "interp_added" + round + "_" : "interp_";
    // A chain from the opposite domain has a segment before its first run.
    int before = toAdd.length + 1 - decks.size();
    if (before > 0 && toAdd[0] > 0) {
      Deck first = decks.get(0);
      Twin twin =
          Twin.nearest(first.structure(), Objects.requireNonNull(result.mesh()).toKMesh()::fits);
      int count = (toAdd[0] + 1) / 2;
      for (int i = 0; i < count; i++) {
        Structure structure =
            twin.way().interpolate(twin.image(), first.structure(), 0.5 + 0.5 * i / count);
        Deck.Inputs inputs = first.inputs(structure, twin.way().partner(), mesh, tuning);
        runs.put(i == 0 ? "halfway" : stem + i, inputs.advising(first.adviceOn(tuning)));
      }
    }
    for (int s = 0; s < decks.size(); s++) {
      Deck deck = decks.get(s);
      if (s > 0) {
        int count = toAdd[before + s - 1];
        Structure from = decks.get(s - 1).structure();
        Alignment way =
            Objects.requireNonNull(result.provenance()).aligned()
                ? Alignment.best(from, deck.structure())
                : Alignment.asGiven(from, deck.structure());
        for (int i = 1; i <= count; i++) {
          Structure structure = way.interpolate(from, deck.structure(), i / (count + 1.0));
          runs.put(
              stem + (runs.size() + (axes.isEmpty() ? 1 : 0)),
              deck.inputs(structure, mesh, tuning).advising(deck.adviceOn(tuning)));
        }
      }
      if (!axes.isEmpty()) {
        runs.put(
            before + s == 0 ? "nonpolar" : s == decks.size() - 1 ? "polar" : stem + runs.size(),
            deck.inputs(deck.structure(), mesh, tuning).advising(deck.adviceOn(tuning)));
      }
    }
    String description = describe(runs.keySet(), !axes.isEmpty(), mesh);
    return new Remedy(new RunFolders(runs, RemedyFolder.label(candidate)), description);
  }

  private static String describe(Set<String> runs, boolean whole, KMesh mesh) {
    if (whole) {
      return "the whole chain (" + PlainText.count(runs.size(), "run") + ") on a " + mesh + " mesh";
    } else if (!runs.contains("halfway")) {
      return PlainText.count(runs.size(), "more intermediate");
    }
    String more = PlainText.count(runs.size() - 1, "more intermediate");
    return "the halfway structure" + (runs.size() == 1 ? "" : " and " + more);
  }

  /** Whether a remedy gives one of its runs such a name. */
  public static boolean isRunName(String name) {
    return name.matches("nonpolar|halfway|polar|interp_(added\\d*_)?\\d+");
  }

  private static Deck deck(String name, Candidate candidate) {
    Member member =
        candidate.members().stream().filter(m -> m.name().equals(name)).findFirst().orElseThrow();
    String remedy = "Keep each run's input in its folder, or make the runs with 'berrywatch plan'.";
    return Codes.deck(member)
        .orElseThrow(() -> Template.refusal("no input file was found for " + name + ".", remedy));
  }

  /**
   * Writes a folder remedy-N in {@code place}, or finds the same one there. An earlier one may be
   * in use, and stays.
   */
  public Path writeIn(Path place, Candidate candidate) throws IOException {
    Path folder = folderIn(place, candidate);
    if (!Files.exists(folder)) {
      folders.writeTo(folder);
    }
    return folder;
  }

  /** Whether {@link #writeIn} would find it there already. */
  public boolean isIn(Path place, Candidate candidate) {
    return Files.exists(folderIn(place, candidate));
  }

  private Path folderIn(Path place, Candidate candidate) {
    return IntStream.iterate(candidate.remedyRound() + 1, round -> round + 1)
        .mapToObj(round -> place.resolve(RemedyFolder.name(round, candidate.group())))
        .filter(folder -> !Files.exists(folder) || folders.areIn(folder))
        .findFirst()
        .orElseThrow();
  }
}
