package org.berrywatch.plan;

import static org.berrywatch.inputs.InputAdvice.note;
import static org.berrywatch.inputs.Template.refusal;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vacuum;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.match.Alignment;
import org.berrywatch.crystal.match.CellMatch;
import org.berrywatch.crystal.parents.Parent;
import org.berrywatch.crystal.symmetry.GroupName;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.discovery.Manifest;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.InputAdvice;
import org.berrywatch.inputs.Tuning;
import org.jspecify.annotations.Nullable;

/**
 * Plans a chain between two structures. Every run gets the polar structure's atom order, origin and
 * orientation.
 *
 * @param step the longest move, in Å, that a segment may have
 * @param count the number of intermediates, in place of the one that the step gives
 * @param mesh in place of the denser of the two inputs' meshes
 * @param spacing of the mesh, in Å⁻¹ with the factor 2π
 * @param phases whether the code is to print its own Berry phase too
 */
public record Planner(
    boolean keepOrder,
    double step,
    @Nullable Integer count,
    @Nullable KMesh mesh,
    @Nullable Double spacing,
    boolean phases) {
  public static final int MAX_INTERMEDIATES = 200;

  public Planner {
    if (!(step > 0) || (count != null && count < 0)) {
      throw new IllegalArgumentException("--step must be above 0, and --count at least 0.");
    }
    if (spacing != null && (mesh != null || !(spacing > 0))) {
      throw new IllegalArgumentException(
          "--spacing must be above 0, and stands in place of --mesh.");
    }
  }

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
  public record Plan(Summary summary, RunFolders folders, List<InputAdvice> advice) {}

  /** The mesh that was asked for, for this crystal; empty if its inputs are to decide. */
  public Optional<KMesh> meshFor(Structure polar) {
    try {
      return spacing == null
          ? Optional.ofNullable(mesh)
          : Optional.of(KMesh.spaced(polar.lattice(), spacing).flatFor(polar));
    } catch (IllegalArgumentException tooDense) {
      throw refusal(
          "With --spacing %s, %s.".formatted(spacing, tooDense.getMessage()),
          "Give a wider spacing.");
    }
  }

  public int intermediatesOn(Alignment way) {
    return count == null ? way.intermediatesFor(step) : count;
  }

  /**
   * Plans from the given start, or else from a parent of the polar structure.
   *
   * @param parent from 1 at the nearest; none for the nearest sound one, or else the nearest
   */
  public Plan plan(Decks.Ends ends, @Nullable Integer parent) {
    Optional<KMesh> asked = meshFor(ends.polar().structure());
    GivenStructure start = ends.start();
    return along(
        ends,
        start == null
            ? fromParent(ends.polar(), parent, asked)
            : fromStart(start, ends.polar(), asked));
  }

  /**
   * Where a plan starts and ends.
   *
   * @param nonpolar the start, if its run keeps its own settings
   */
  private record Route(
      CellMatch match,
      @Nullable GivenStructure nonpolar,
      Structure end,
      KMesh mesh,
      List<InputAdvice> advice,
      List<Choice> parents) {}

  private Route fromStart(GivenStructure given, Deck polar, Optional<KMesh> asked) {
    Deck own = given.deck().orElse(null);
    if (own != null && !own.code().equals(polar.code())) {
      throw refusal(
          "The nonpolar input is for %s and the polar one for %s."
              .formatted(own.code(), polar.code()),
          "Give two inputs of one code, or a --template.");
    }
    var advice = new ArrayList<InputAdvice>();
    Structure start = given.crystal().structure();
    Structure end = polar.structure();
    if (!keepOrder && Vacuum.differs(start, end)) {
      end = Vacuum.upright(end);
      start = Vacuum.upright(start, Vacuum.sheetHeight(end).orElseThrow());
      advice.add(
          note(
              "The two sheets had different vacuum axes. Every run has the polar one's height,"
                  + " upright on the layer."));
    }
    CellMatch match = match(start, end);
    boolean ownSettings = own != null && keepsSettings(own, polar, match, advice);
    List<Deck> decks = own == null || match.transformed() ? List.of(polar) : List.of(polar, own);
    KMesh grid = asked.orElseGet(() -> densestMesh(decks).flatFor(polar.structure()));
    return new Route(match, ownSettings ? given : null, end, grid, advice, List.of());
  }

  /** Whether the nonpolar run can keep its own settings. Either answer may need advice. */
  private static boolean keepsSettings(
      Deck own, Deck polar, CellMatch match, List<InputAdvice> advice) {
    List<Integer> order = match.way().partner();
    boolean keeps = !match.transformed() && (!match.way().rePaired() || own.canReorder(order));
    PlanWarnings.ofSettings(own, polar, keeps).ifPresent(advice::add);
    List<String> labels = order.stream().map(match.structure().labels()::get).toList();
    if (!keeps) {
      advice.add(
          note(
              "The nonpolar run has the polar input's settings, since its own do not fit the new"
                  + " %s.",
              match.transformed() ? "cell" : "atom order"));
    } else if (!labels.equals(polar.structure().labels())) {
      advice.add(
          note(
              "Some atoms have another species label or sign of moment at the two ends. Check the"
                  + " magnetic order, or use --keep-order."));
    }
    return keeps;
  }

  private static Route fromParent(Deck polar, @Nullable Integer number, Optional<KMesh> asked) {
    ParentSearch.Found found = ParentSearch.of(polar.structure()).required();
    List<Parent> parents = found.parents();
    if (number != null && number > parents.size()) {
      throw refusal(
          "There is no parent %s: the search found %s.".formatted(number, parents.size()),
          "Leave out --parent to see them.");
    }
    Parent chosen = number == null ? found.preferred() : parents.get(number - 1);
    List<Choice> choices = parents.stream().map(one -> choice(one, chosen)).toList();
    var advice = new ArrayList<InputAdvice>();
    chosen.caution().ifPresent(caution -> advice.add(InputAdvice.warning("%s", caution)));
    if (found.polar().distanceTo(polar.structure()) > 0) {
      advice.add(
          note(
              "The sheet's vacuum axis leaned, which hides its symmetry. It is upright in every"
                  + " run."));
    }
    CellMatch match = CellMatch.asGiven(chosen.structure(), chosen.way());
    KMesh grid = asked.orElseGet(() -> densestMesh(List.of(polar)).flatFor(found.polar()));
    return new Route(match, null, found.polar(), grid, advice, choices);
  }

  private static Choice choice(Parent parent, Parent chosen) {
    GroupName group = parent.spaceGroup();
    return new Choice(
        parent.pointGroup(),
        parent.way().longestMove(),
        parent.strain(),
        parent.number() == chosen.number(),
        group.number(),
        group.symbol(),
        parent.wayNumber(),
        parent.isSound(),
        parent.estimate().map(Vector3::toList).orElse(null));
  }

  private CellMatch match(Structure from, Structure to) {
    Optional<CellMatch> found = keepOrder ? Optional.empty() : CellMatch.best(from, to);
    if (found.isPresent()) {
      return found.get();
    }
    if (!from.formula().equals(to.formula())) {
      throw differentAtoms(from, to);
    }
    Optional<String> mismatch = from.lattice().settingMismatch(to.lattice());
    if (mismatch.isPresent()) {
      throw differentSettings(mismatch.get());
    }
    if (!from.elements().equals(to.elements())) {
      throw refusal(
          "The two inputs list their elements in different orders.",
          "Leave out --keep-order, or sort the atoms alike.");
    }
    return CellMatch.asGiven(from, Alignment.keepingOrder(from, to));
  }

  /** Makes the inputs of each run along a route. */
  private Plan along(Decks.Ends ends, Route route) {
    Structure from = route.match.structure();
    Alignment way = route.match.way();
    int between = intermediatesOn(way);
    if (between > MAX_INTERMEDIATES) {
      throw refusal(
          "That makes %s intermediates, and a plan may have %s."
              .formatted(between, MAX_INTERMEDIATES),
          "Give a longer --step or a smaller --count.");
    }
    var advice = new ArrayList<>(PlanWarnings.ofWay(route.match, route.end));
    advice.addAll(route.advice);
    Tuning tuning = Tuning.plain(phases);
    var runs = new LinkedHashMap<String, Deck.Inputs>();
    if (route.nonpolar != null) {
      Deck own =
          GivenStructure.checked(
              route.nonpolar.path(), route.nonpolar.deck().orElseThrow()::withEmptyBands);
      Deck.Inputs inputs =
          own.inputs(way.interpolate(from, route.end, 0), way.partner(), route.mesh, tuning);
      runs.put("nonpolar", inputs.advising(route.nonpolar.advice()).advising(own.adviceOn(tuning)));
    }
    Deck polar = ends.polar();
    for (int i = runs.size(); i <= between; i++) {
      Structure structure = way.interpolate(from, route.end, i / (between + 1.0));
      runs.put(i == 0 ? "nonpolar" : "interp_" + i, polar.inputs(structure, route.mesh, tuning));
    }
    Deck.Inputs last = polar.inputs(route.end, route.mesh, tuning);
    runs.put("polar", last.advising(ends.advice()).advising(polar.adviceOn(tuning)));
    runs.replaceAll((name, inputs) -> inputs.madeFrom(ends.paths()));
    List<InputAdvice> onInputs =
        runs.values().stream().flatMap(run -> run.advice().stream()).distinct().toList();
    onInputs.forEach(InputAdvice::requireNoWarning);
    advice.addAll(onInputs);
    List<String> names = List.copyOf(runs.keySet());
    var folders = new RunFolders(runs, Map.of(Manifest.NAME, Manifest.text(names)));
    return new Plan(summary(route, names, advice), folders, advice);
  }

  private static Summary summary(Route route, List<String> runs, List<InputAdvice> advice) {
    CellMatch match = route.match;
    Structure to = route.end;
    Alignment way = match.way();
    var moves = new ArrayList<Move>();
    for (int i = 0; i < to.size(); i++) {
      Vector3 move = to.lattice().cartesian(way.moves().get(i));
      int original = match.originals().get(way.partner().get(i));
      moves.add(
          new Move(to.atoms().get(i).label(), original + 1, i + 1, move.norm(), move.toList()));
    }
    boolean asGiven =
        route.parents.isEmpty()
            && !match.transformed()
            && match.structure().elements().equals(to.elements());
    KMesh grid = route.mesh;
    return new Summary(
        way.longestMove(),
        runs.size() - 2,
        way.shift().toList(),
        way.rePaired(),
        asGiven ? Alignment.asGiven(match.structure(), to).longestMove() : null,
        moves,
        new ChainResult.Mesh(List.of(grid.n1(), grid.n2(), grid.n3()), grid.offset().toList()),
        runs,
        advice.stream().map(InputAdvice::line).toList(),
        IntStream.range(0, 3)
            .mapToObj(i -> match.transformation().row(i).plus(Vector3.ZERO).toList())
            .toList(),
        match.strain(),
        route.parents);
  }

  /** The most points that any of the decks has on each axis, with the first deck's shift. */
  static KMesh densestMesh(List<Deck> decks) {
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

  private RunProblem differentAtoms(Structure from, Structure to) {
    String unfit = keepOrder ? "" : ", and no cell of the first fits the second";
    return refusal(
        "The cells hold different atoms: %s (%s atoms) and %s (%s atoms)%s."
            .formatted(from.formula(), from.size(), to.formula(), to.size(), unfit),
        "Give the polar structure in a cell that holds whole nonpolar cells, and name the elements"
            + " in each input.");
  }

  private RunProblem differentSettings(String mismatch) {
    String unfit = keepOrder ? "" : ", and no other choice of axes fits";
    return refusal(
        "The cells are in different settings: %s%s.".formatted(mismatch, unfit),
        keepOrder
            ? "Leave out --keep-order, to have the cells matched."
            : "Check that both are phases of one crystal.");
  }
}
