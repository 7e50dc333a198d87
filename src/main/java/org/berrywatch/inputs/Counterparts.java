package org.berrywatch.inputs;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.match.Alignment;
import org.berrywatch.crystal.match.CellMatch;
import org.berrywatch.dft.RunProblem;

/**
 * Finds for each atom of a crystal the site of a template whose settings it takes.
 *
 * <p>Where the template treats all atoms of an element alike, the element decides. Where it does
 * not, as in an antiferromagnet, the template's cell is laid over the crystal's, and each atom
 * takes the site that it lies on. A template of another compound is laid over it by its magnetic
 * atoms.
 */
record Counterparts(Template template, InputStructure crystal) {
  /** In Å. An atom that is farther than this from every site is not in the same crystal. */
  private static final double FARTHEST = 1.2;

  /** How far the map between two cells may be from the identity for them to be turned alike. */
  private static final double SAME_AXES = 0.1;

  /** The crystal's own moments replace the template's, which then tell no sites apart. */
  private boolean areAlike(Site first, Site second) {
    return crystal.moments().isEmpty() ? first.isLike(second) : first.hasLikeSpecies(second);
  }

  private List<Site> choices(String element) {
    for (List<Site> sites : List.of(template.atoms(), template.listed())) {
      List<Site> own =
          sites.stream().filter(site -> site.species().element().equals(element)).toList();
      if (!own.isEmpty()) {
        return own;
      }
    }
    return List.of(template.dialect().plainSite(element));
  }

  List<Site> sites() {
    List<String> elements = crystal.structure().elements();
    var choices = new LinkedHashMap<String, List<Site>>();
    var sites = new ArrayList<Site>();
    elements.forEach(element -> sites.add(choices.computeIfAbsent(element, this::choices).get(0)));
    choices.values().removeIf(all -> all.stream().allMatch(site -> areAlike(site, all.get(0))));
    if (!choices.isEmpty()) {
      byPlace(choices.keySet())
          .or(() -> byLabel(choices))
          .orElseThrow(() -> unmatched(choices.keySet()))
          .forEach(sites::set);
    }
    return sites;
  }

  private Optional<Map<Integer, Site>> byPlace(Set<String> ordered) {
    Structure own = template.structure();
    if (own == null || !own.elements().containsAll(ordered)) {
      return Optional.empty();
    }
    boolean sameCompound =
        Set.copyOf(own.elements()).equals(Set.copyOf(crystal.structure().elements()));
    return laidOver(own, sameCompound ? element -> true : ordered::contains, sameCompound)
        .or(() -> asGiven(own));
  }

  /** The search may turn a cell that already fits, which moments with directions do not allow. */
  private Optional<Map<Integer, Site>> asGiven(Structure own) {
    Structure other = crystal.structure();
    if (own.size() != other.size() || !haveSameAxes(own.lattice(), other.lattice())) {
      return Optional.empty();
    }
    var sites = new HashMap<Integer, Site>();
    var taken = new HashSet<Integer>();
    for (int atom = 0; atom < other.size(); atom++) {
      Atom given = other.atoms().get(atom);
      var near = new ArrayList<>(atomsOf(own, given.element()::equals));
      near.removeIf(
          i -> other.lattice().distance(own.position(i), given.position()) >= FARTHEST / 2);
      if (near.size() != 1 || !taken.add(near.get(0))) {
        return Optional.empty();
      }
      sites.put(atom, template.atoms().get(near.get(0)));
    }
    return Optional.of(sites);
  }

  private Optional<Map<Integer, Site>> laidOver(
      Structure own, Predicate<String> elements, boolean whole) {
    Structure other = crystal.structure();
    List<Integer> from = atomsOf(own, elements);
    List<Integer> to = atomsOf(other, elements);
    var kinds = new ArrayList<Site>();
    var marked = new ArrayList<Atom>();
    for (int atom : from) {
      Site site = template.atoms().get(atom);
      long kind = kinds.stream().takeWhile(earlier -> !areAlike(earlier, site)).count();
      if (kind == kinds.size()) {
        kinds.add(site);
      }
      marked.add(new Atom(String.valueOf(kind), site.species().element(), own.position(atom)));
    }
    CellMatch match =
        CellMatch.keepingLabels(
                new Structure(own.lattice(), marked),
                new Structure(other.lattice(), to.stream().map(other.atoms()::get).toList()))
            .filter(found -> found.way().longestMove() < FARTHEST && keepsDirections(found))
            .orElse(null);
    // A cell that cannot hold the order may hold it turned onto another axis, with a worse fit.
    if (match == null
        || (whole
            && CellMatch.keepingLabels(own.byElement(), other)
                .filter(free -> misfit(free) < misfit(match) - Alignment.WORTHWHILE)
                .isPresent())) {
      return Optional.empty();
    }
    var sites = new HashMap<Integer, Site>();
    for (int i = 0; i < to.size(); i++) {
      int original = match.originals().get(match.way().partner().get(i));
      sites.put(to.get(i), template.atoms().get(from.get(original)));
    }
    return Optional.of(sites);
  }

  private static double misfit(CellMatch match) {
    return match.way().longestMove() + match.strain();
  }

  /** Moments that point in several directions are Cartesian, and so hold for one orientation. */
  private boolean keepsDirections(CellMatch match) {
    Lattice cell = match.structure().lattice();
    return !template.counts().spinors()
        || !crystal.moments().isEmpty()
        || haveSameAxes(cell, cell.turnedToward(match.way().lattice()));
  }

  private static boolean haveSameAxes(Lattice first, Lattice second) {
    return first.vectors().inverse().times(second.vectors()).distance(Matrix3.IDENTITY) < SAME_AXES;
  }

  private static List<Integer> atomsOf(Structure structure, Predicate<String> elements) {
    return IntStream.range(0, structure.size())
        .filter(atom -> elements.test(structure.atoms().get(atom).element()))
        .boxed()
        .toList();
  }

  /** A crystal that came as an input may have the template's own labels, such as Fe1 and Fe2. */
  private Optional<Map<Integer, Site>> byLabel(Map<String, List<Site>> choices) {
    var sites = new HashMap<Integer, Site>();
    for (Map.Entry<String, List<Site>> choice : choices.entrySet()) {
      var used = new HashSet<Site>();
      for (int atom : atomsOf(crystal.structure(), choice.getKey()::equals)) {
        String label = crystal.structure().atoms().get(atom).label();
        List<Site> named =
            choice.getValue().stream()
                .filter(site -> site.species().label().equals(label))
                .distinct()
                .toList();
        if (named.size() != 1) {
          return Optional.empty();
        }
        sites.put(atom, named.get(0));
        used.addAll(named);
      }
      if (used.size() < 2) {
        return Optional.empty();
      }
    }
    return Optional.of(sites);
  }

  private RunProblem unmatched(Set<String> elements) {
    String turned =
        template.counts().spinors()
            ? " as that is turned, since these moments have directions"
            : "";
    String fault =
        template.structure() == null
            ? "has no atoms that would show which sublattice is which"
            : "that magnetic order does not fit the cell of "
                + crystal.structure().formula()
                + turned;
    return Template.refusal(
        "%s gives the atoms of %s different moments or settings, and %s."
            .formatted(template.file(), String.join(" and ", elements), fault),
        "Give a template with the atoms of the ordered cell, and the crystal in whole such cells;"
            + " or give the crystal as a magnetic CIF.");
  }
}
