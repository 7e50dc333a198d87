package org.berrywatch.plan;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vacuum;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.match.Alignment;
import org.berrywatch.crystal.match.CellMatch;
import org.berrywatch.crystal.parents.Reference;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.discovery.Manifest;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.PhaseDeck;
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
  public static final int MAX_INTERMEDIATES = 200;

  /**
   * What {@code plan --json} prints. Lengths are in Å.
   *
   * @param maxDisplacementAsGiven before any shift or re-pairing; none if the atom orders differ
   * @param translation reduced, applied to the nonpolar structure
   * @param transformation the nonpolar cell that was used, as rows, in terms of the lattice vectors
   *     that it came with
   * @param strain between the two cells, as the root sum of squares of the principal strains
   * @param parents those that were found for a polar structure alone, nearest first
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
      List<String> advice,
      List<List<Double>> transformation,
      double strain,
      List<Choice> parents) {}

  /**
   * A nonpolar parent, and whether the plan starts from it.
   *
   * @param spaceGroup its number, from 1 to 230
   * @param way from 1. Parents on one way give the same P
   * @param sound whether it keeps the bonds, and the structures on the way do
   * @param estimate P from point charges, in µC/cm²; none where the charges cannot be told
   */
  public record Choice(
      String pointGroup,
      double maxDisplacement,
      double strain,
      boolean used,
      int spaceGroup,
      String symbol,
      int way,
      boolean sound,
      @Nullable List<Double> estimate) {}

  /** An atom's move; atoms are numbered from 1 in their own files. */
  public record Move(
      String species, int nonpolarAtom, int polarAtom, double distance, List<Double> cartesian) {}

  /** A plan that is not yet written. */
  public record Plan(Summary summary, RunFolders folders) {}

  /** The input in a file or a folder, or behind a finished run. */
  public static Deck deck(Path path) {
    return GivenStructure.deck(path);
  }

  public Plan plan(Deck nonpolar, Deck polar) {
    if (!nonpolar.code().equals(polar.code())) {
      throw refusal(
          "The nonpolar input is for "
              + nonpolar.code()
              + " and the polar one for "
              + polar.code()
              + ".",
          "Give two inputs of one code, or a --template.");
    }
    var advice = new ArrayList<String>();
    Structure start = nonpolar.structure();
    Structure end = polar.structure();
    if (!keepOrder && Vacuum.differs(start, end)) {
      end = Vacuum.upright(end);
      start = Vacuum.upright(start, Vacuum.sheetHeight(end).orElseThrow());
      advice.add(
          "The two sheets had different vacuum axes. Every run has the polar one's height, upright"
              + " on the layer.");
    }
    CellMatch match = match(start, end);
    boolean borrowed =
        (nonpolar instanceof PhaseDeck asking ? asking.deck() : nonpolar) instanceof BorrowedDeck;
    boolean ownSettings =
        !borrowed
            && !match.transformed()
            && (!match.way().rePaired() || nonpolar.canReorder(match.way().partner()));
    advice.addAll(PlanWarnings.ofSettings(nonpolar, polar, ownSettings));
    List<String> from =
        match.way().partner().stream().map(match.structure().labels()::get).toList();
    if (!ownSettings && !borrowed) {
      advice.add(
          "The nonpolar run has the polar input's settings, since its own do not fit the new "
              + (match.transformed() ? "cell." : "atom order."));
    } else if (ownSettings && !from.equals(polar.structure().labels())) {
      advice.add(
          "Some atoms have another species label or sign of moment at the two ends. Check the"
              + " magnetic order, or use --keep-order.");
    }
    KMesh grid =
        mesh.orElseGet(
            () ->
                common(match.transformed() ? List.of(polar) : List.of(polar, nonpolar))
                    .flatFor(polar.structure()));
    return plan(match, ownSettings ? nonpolar : null, polar, end, grid, advice, List.of());
  }

  /** Plans from the nearest sound parent of the polar structure, or else from the nearest. */
  public Plan fromParent(Deck polar) {
    ParentSearch.Found found = ParentSearch.of(polar.structure()).required();
    return fromParent(polar, found, found.preferred());
  }

  /** Plans from a parent of the polar structure; {@code number} counts from 1 at the nearest. */
  public Plan fromParent(Deck polar, int number) {
    ParentSearch.Found found = ParentSearch.of(polar.structure()).required();
    if (number > found.parents().size()) {
      throw refusal(
          "There is no parent " + number + ": the search found " + found.parents().size() + ".",
          "Leave out --parent to see them.");
    }
    return fromParent(polar, found, found.parents().get(number - 1));
  }

  /** Plans from one of the parents that a search has found. */
  public Plan fromParent(Deck polar, ParentSearch.Found found, Reference chosen) {
    List<Choice> choices =
        found.parents().stream()
            .map(
                one ->
                    new Choice(
                        one.parent().pointGroup(),
                        one.parent().way().longestMove(),
                        one.parent().strain(),
                        one.number() == chosen.number(),
                        one.group().number(),
                        one.group().symbol(),
                        one.way(),
                        one.isSound(),
                        one.estimate().map(Vector3::toList).orElse(null)))
            .toList();
    var advice = new ArrayList<String>();
    chosen.caution().ifPresent(caution -> advice.add("Warning: " + caution));
    if (found.polar().distanceTo(polar.structure()) > 0) {
      advice.add(
          "The sheet's vacuum axis leaned, which hides its symmetry. It is upright in every run.");
    }
    return plan(
        CellMatch.asGiven(chosen.parent().structure(), chosen.parent().way()),
        null,
        polar,
        found.polar(),
        mesh.orElseGet(() -> common(List.of(polar)).flatFor(found.polar())),
        advice,
        choices);
  }

  private CellMatch match(Structure from, Structure to) {
    boolean sameAtoms = from.formula().equals(to.formula());
    Optional<CellMatch> found = keepOrder ? Optional.empty() : CellMatch.best(from, to);
    if (found.isPresent()) {
      return found.get();
    }
    if (!sameAtoms) {
      throw refusal(
          "The cells hold different atoms: "
              + from.formula()
              + " ("
              + from.size()
              + " atoms) and "
              + to.formula()
              + " ("
              + to.size()
              + " atoms)"
              + (keepOrder ? "." : ", and no cell of the first fits the second."),
          "Give the polar structure in a cell that holds whole nonpolar cells, and name the"
              + " elements in each input.");
    }
    Optional<String> mismatch = from.lattice().settingMismatch(to.lattice());
    if (mismatch.isPresent()) {
      throw refusal(
          "The cells are in different settings: "
              + mismatch.get()
              + (keepOrder ? "." : ", and no other choice of axes fits."),
          keepOrder
              ? "Leave out --keep-order, to have the cells matched."
              : "Check that both are phases of one crystal.");
    }
    if (!from.elements().equals(to.elements())) {
      throw refusal(
          "The two inputs list their elements in different orders.",
          "Leave out --keep-order, or sort the atoms alike.");
    }
    return CellMatch.asGiven(from, Alignment.keepingOrder(from, to));
  }

  /** Without a deck of its own, the nonpolar run gets the polar one's settings. */
  private Plan plan(
      CellMatch match,
      @Nullable Deck nonpolar,
      Deck polar,
      Structure to,
      KMesh grid,
      List<String> remarks,
      List<Choice> parents) {
    Structure from = match.structure();
    Alignment way = match.way();
    int between = count.orElse(way.intermediatesFor(step));
    if (between > MAX_INTERMEDIATES) {
      throw refusal(
          "That makes "
              + between
              + " intermediates, and a plan may have "
              + MAX_INTERMEDIATES
              + ".",
          "Give a longer --step or a smaller --count.");
    }

    List<Integer> same = IntStream.range(0, to.size()).boxed().toList();
    var advice = new ArrayList<>(PlanWarnings.ofWay(match, to));
    advice.addAll(remarks);
    var runs = new LinkedHashMap<String, Deck.Inputs>();

    Structure start = way.interpolate(from, to, 0);
    runs.put(
        "nonpolar",
        nonpolar != null
            ? nonpolar.inputs(start, way.partner(), grid)
            : polar.inputs(start, same, grid));
    for (int i = 1; i <= between; i++) {
      runs.put(
          "interp_" + i, polar.inputs(way.interpolate(from, to, i / (between + 1.0)), same, grid));
    }
    runs.put("polar", polar.inputs(to, same, grid));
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
                      match.originals().get(way.partner().get(i)) + 1,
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
            parents.isEmpty() && !match.transformed() && from.elements().equals(to.elements())
                ? Alignment.asGiven(from, to).longestMove()
                : null,
            moves,
            new ChainResult.Mesh(List.of(grid.n1(), grid.n2(), grid.n3()), grid.offset().toList()),
            List.copyOf(runs.keySet()),
            advice,
            IntStream.range(0, 3)
                .mapToObj(i -> match.transformation().row(i).plus(Vector3.ZERO).toList())
                .toList(),
            match.strain(),
            parents),
        folders);
  }

  static KMesh common(List<Deck> decks) {
    List<KMesh> meshes = decks.stream().flatMap(deck -> deck.mesh().stream()).toList();
    if (meshes.isEmpty()) {
      throw refusal(
          "No input has an automatic k-mesh with a single shift.",
          "Give one with --mesh, such as --mesh 6x6x6, or with --spacing.");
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
