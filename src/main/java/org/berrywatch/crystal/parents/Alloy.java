package org.berrywatch.crystal.parents;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.match.Symmetrizer;
import org.berrywatch.crystal.symmetry.PrimitiveCell;
import org.berrywatch.crystal.symmetry.Symmetry;

/**
 * Finds the sites that an ordered cell of an alloy is built on. In Al₃ScN₄, Al and Sc stand on the
 * sites of wurtzite, each a little off, and only those sites have a nonpolar parent.
 */
final class Alloy {
  /** In Å: how far an atom may be from where its site's symmetry would have it. */
  private static final double[] OFF_SITE = {0.1, 0.25, 0.45};

  /** Elements share sites only if their bonds differ in length by less than this factor. */
  private static final double LIKE_BONDS = 1.17;

  /** An ordered compound, such as a superlattice, gains less symmetry than this factor. */
  private static final int GAIN = 4;

  private static final int BONDS = 4;
  private static final Set<String> ANIONS =
      Set.of("N", "P", "As", "O", "S", "Se", "Te", "F", "Cl", "Br", "I");

  private Alloy() {}

  /**
   * The crystal with like elements as one, made as symmetric as it nearly is. Empty if taking the
   * elements as one gains no symmetry.
   */
  static Optional<Structure> sitesOf(Structure crystal) {
    Structure merged = merged(crystal);
    if (merged.elements().equals(crystal.elements())) {
      return Optional.empty();
    }
    Structure best = null;
    int most = 0;
    for (double tolerance : OFF_SITE) {
      int count = operations(merged, tolerance);
      if (count > most && count >= GAIN * operations(crystal, tolerance)) {
        most = count;
        best = new Symmetrizer(merged, tolerance).exact();
      }
    }
    return Optional.ofNullable(best);
  }

  private static int operations(Structure structure, double tolerance) {
    PrimitiveCell cell = PrimitiveCell.of(structure, tolerance);
    return cell.translations().size() * Symmetry.of(cell.structure(), tolerance).turns().size();
  }

  private static Structure merged(Structure crystal) {
    Map<String, Double> bonds = new TreeMap<>();
    Structure.sitesByKind(crystal.elements())
        .forEach((element, atoms) -> bonds.put(element, meanBond(crystal, atoms)));
    var standIns = new HashMap<String, String>();
    for (boolean anions : new boolean[] {false, true}) {
      Map.Entry<String, Double> first = null;
      for (Map.Entry<String, Double> next :
          bonds.entrySet().stream()
              .filter(bond -> ANIONS.contains(bond.getKey()) == anions)
              .sorted(Map.Entry.comparingByValue())
              .toList()) {
        first = first == null || next.getValue() > LIKE_BONDS * first.getValue() ? next : first;
        standIns.put(next.getKey(), first.getKey());
      }
    }
    var atoms = new ArrayList<Atom>();
    for (Atom atom : crystal.atoms()) {
      String element = standIns.getOrDefault(atom.element(), atom.element());
      atoms.add(new Atom(element, element, atom.position()));
    }
    return new Structure(crystal.lattice(), atoms);
  }

  private static double meanBond(Structure crystal, List<Integer> atoms) {
    return atoms.stream().limit(8).mapToDouble(i -> bond(crystal, i)).average().orElseThrow();
  }

  /** An atom's mean distance from its nearest neighbours, in Å. */
  private static double bond(Structure crystal, int atom) {
    Lattice cell = crystal.lattice();
    return crystal.atoms().stream()
        .map(other -> cell.cartesian(other.position().minus(crystal.position(atom))))
        .flatMap(apart -> cell.images(apart, 4).stream())
        .mapToDouble(Vector3::norm)
        .sorted()
        .skip(1)
        .limit(BONDS)
        .average()
        .orElse(4);
  }
}
