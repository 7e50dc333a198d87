package org.berrywatch.plan;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.crystal.Alignment;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Deck;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.Codes;
import org.berrywatch.discovery.GivenPaths;
import org.berrywatch.discovery.Manifest;
import org.jspecify.annotations.Nullable;

/**
 * Plans a chain between two structures. Every run gets the polar structure's atom order, origin and
 * orientation.
 *
 * @param step the longest move, in Å, that a segment may have
 * @param count the number of intermediates, in place of the one that the step gives
 * @param mesh in place of the denser of the two inputs' meshes
 */
public record Planner(boolean keepOrder, double step, OptionalInt count, Optional<KMesh> mesh) {
  public static final int MOST_INTERMEDIATES = 200;

  /**
   * In Å. Axes that trade lengths while atoms move less than this are a ferroelastic switch, and no
   * mistake.
   */
  private static final double LONGEST_SWITCH = 1;

  private static final String SAME_SETTING =
      "Transform one, so that both have the same choice and order of axes.";

  /**
   * What {@code plan --json} prints. Lengths are in Å.
   *
   * @param maxDisplacementAsGiven before any shift or re-pairing; none if the atom orders differ
   * @param translation reduced, applied to the nonpolar structure
   */
  public record Summary(
      double maxDisplacement,
      int interpolations,
      List<Double> translation,
      boolean rePaired,
      @Nullable Double maxDisplacementAsGiven,
      List<Move> moves,
      ChainResult.Mesh mesh,
      List<String> folders,
      List<String> advice) {}

  /** An atom's move; atoms are numbered from 1 in their own files. */
  public record Move(
      String species, int nonpolarAtom, int polarAtom, double distance, List<Double> cartesian) {}

  /** A plan that is not yet written. */
  public record Plan(Summary summary, RunFolders folders) {}

  /** The input in a file or a folder, or behind a finished run. */
  public static Deck deck(Path path, Codes codes) {
    Optional<Deck> deck = Optional.empty();
    if (Files.isDirectory(path)) {
      Candidate run = GivenPaths.ofRuns(List.of(path), codes);
      run.findings().stream()
          .findFirst()
          .ifPresent(
              finding -> {
                throw new RunProblem(finding);
              });
      deck = codes.deck(run.fixed().get(0));
    }
    Deck found =
        deck.or(() -> codes.deck(path))
            .orElseThrow(
                () ->
                    refusal(
                        path + " holds no " + codes.names() + " input.",
                        "Give the input file, or a run's folder with its input in it."));
    try {
      // A fault in a setting that is only read for writing should name this input too.
      found.inputs(
          found.structure(),
          IntStream.range(0, found.structure().size()).boxed().toList(),
          new KMesh(1, 1, 1, Vector3.ZERO));
    } catch (IllegalArgumentException e) {
      throw RunProblem.badInput(path, e);
    }
    return found;
  }

  public Plan plan(Deck nonpolar, Deck polar) {
    Structure from = nonpolar.structure();
    Structure to = polar.structure();
    requireComparable(nonpolar, polar);
    Alignment way = keepOrder ? Alignment.keepingOrder(from, to) : Alignment.best(from, to);
    if (way.longestMove() > LONGEST_SWITCH && from.lattice().looksPermuted(to.lattice())) {
      throw refusal(
          "The cells are in different settings: they have the same axes in another order.",
          SAME_SETTING);
    }
    int between = count.orElse(way.intermediatesFor(step));
    if (between > MOST_INTERMEDIATES) {
      throw refusal(
          "That makes "
              + between
              + " intermediates, and a plan may have "
              + MOST_INTERMEDIATES
              + ".",
          "Give a longer --step or a smaller --count.");
    }
    KMesh grid = mesh.orElseGet(() -> common(nonpolar, polar));
    List<Integer> same = IntStream.range(0, to.size()).boxed().toList();
    var advice = new ArrayList<String>();
    var runs = new LinkedHashMap<String, Deck.Inputs>();
    boolean ownSettings = !way.rePaired() || nonpolar.canReorder(way.partner());
    Structure start = way.interpolate(from, to, 0);
    runs.put(
        "nonpolar",
        ownSettings
            ? nonpolar.inputs(start, way.partner(), grid)
            : polar.inputs(start, same, grid));
    for (int i = 1; i <= between; i++) {
      runs.put(
          "interp_" + i, polar.inputs(way.interpolate(from, to, i / (between + 1.0)), same, grid));
    }
    runs.put("polar", polar.inputs(to, same, grid));
    if (!ownSettings) {
      advice.add(
          "The nonpolar run has the polar input's settings, since its own do not fit the new atom"
              + " order.");
    } else if (same.stream()
        .anyMatch(i -> !from.labels().get(way.partner().get(i)).equals(to.labels().get(i)))) {
      advice.add(
          "Some atoms have another species label or sign of moment at the two ends. Check the"
              + " magnetic order, or use --keep-order.");
    }
    var folders =
        new RunFolders(runs, Map.of(Manifest.NAME, Manifest.text(List.copyOf(runs.keySet()))));
    advice.addAll(folders.advice());
    List<Move> moves =
        same.stream()
            .map(
                i -> {
                  Vector3 move = to.lattice().cartesian(way.moves().get(i));
                  return new Move(
                      to.labels().get(i),
                      way.partner().get(i) + 1,
                      i + 1,
                      move.norm(),
                      move.toList());
                })
            .toList();
    return new Plan(
        new Summary(
            way.longestMove(),
            between,
            way.shift().toList(),
            way.rePaired(),
            from.elements().equals(to.elements())
                ? Alignment.asGiven(from, to).longestMove()
                : null,
            moves,
            new ChainResult.Mesh(List.of(grid.n1(), grid.n2(), grid.n3()), grid.offset().toList()),
            List.copyOf(runs.keySet()),
            advice),
        folders);
  }

  private void requireComparable(Deck nonpolar, Deck polar) {
    Structure from = nonpolar.structure();
    Structure to = polar.structure();
    if (!nonpolar.code().equals(polar.code())) {
      throw refusal(
          "The nonpolar input is for "
              + nonpolar.code()
              + " and the polar one for "
              + polar.code()
              + ".",
          "Give two inputs of one code.");
    } else if (!from.formula().equals(to.formula())) {
      throw refusal(
          "The cells hold different atoms: "
              + from.formula()
              + " ("
              + from.size()
              + " atoms) and "
              + to.formula()
              + " ("
              + to.size()
              + " atoms).",
          "Build both in one cell of the same size, and name the elements in each input.");
    } else if (keepOrder && !from.elements().equals(to.elements())) {
      throw refusal(
          "The two inputs list their elements in different orders.",
          "Leave out --keep-order, or sort the atoms alike.");
    }
    from.lattice()
        .settingMismatch(to.lattice())
        .ifPresent(
            mismatch -> {
              throw refusal("The cells are in different settings: " + mismatch + ".", SAME_SETTING);
            });
  }

  private static KMesh common(Deck nonpolar, Deck polar) {
    List<KMesh> meshes = Stream.of(polar, nonpolar).flatMap(deck -> deck.mesh().stream()).toList();
    if (meshes.isEmpty()) {
      throw refusal(
          "Neither input has an automatic k-mesh.", "Give one with --mesh, such as --mesh 6x6x6.");
    }
    IntUnaryOperator most =
        axis -> meshes.stream().mapToInt(m -> m.divisions(axis)).max().orElseThrow();
    return new KMesh(
        most.applyAsInt(0), most.applyAsInt(1), most.applyAsInt(2), meshes.get(0).offset());
  }

  static RunProblem refusal(String message, String remedy) {
    return new RunProblem(Finding.Code.INCOMPATIBLE, message, remedy);
  }
}
