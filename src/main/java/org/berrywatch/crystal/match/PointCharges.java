package org.berrywatch.crystal.match;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Units;
import org.berrywatch.crystal.Vector3;

/** Estimates a change of polarization from the ions' usual charges. */
public final class PointCharges {
  private static final String USUAL =
      """
      1: Li Na K Rb Cs Ag
      2: Be Mg Ca Sr Ba Zn Cd Ra
      3: B Al Ga Sc Y La Nd Pm Gd Dy Ho Er Tm Lu Ac
      4: Zr Hf Th Si
      5: Ta
      -1: F
      -2: O
      1 -1: H
      1 2: Cu Hg
      1 3: In Tl Au
      2 3: Fe Co Ni Eu Sm Yb
      2 4: Ge Sn Pb Pd Pt
      2 3 4 7: Mn
      3 4: Ti Ce Pr Tb Rh
      3 5: Bi
      3 4 5: V Ru Ir
      4 5: Nb
      3 4 6: Cr
      4 5 6: Mo W U
      4 6 7: Re Tc Os
      4 -4: C
      -3 3 5: N P As Sb
      -2 4 6: S Se Te
      -1 5 7: Cl Br I
      """;

  private static final int MAX_ELEMENTS = 8;

  private PointCharges() {}

  /**
   * The Cartesian change along a path to this crystal, in µC/cm². Empty unless just one choice of
   * the usual charges makes the crystal neutral.
   */
  public static Optional<Vector3> along(Alignment way, Structure crystal) {
    List<String> atoms = crystal.elements();
    List<String> elements = atoms.stream().distinct().toList();
    if (elements.size() > MAX_ELEMENTS) {
      return Optional.empty();
    }
    List<List<Integer>> choices = List.of(List.of());
    for (String element : elements) {
      var longer = new ArrayList<List<Integer>>();
      for (List<Integer> choice : choices) {
        for (int charge : usual(element)) {
          longer.add(Stream.concat(choice.stream(), Stream.of(charge)).toList());
        }
      }
      choices = longer;
    }
    int[] kinds = atoms.stream().mapToInt(elements::indexOf).toArray();
    List<List<Integer>> neutral =
        choices.stream().filter(choice -> IntStream.of(kinds).map(choice::get).sum() == 0).toList();
    if (neutral.size() != 1) {
      return Optional.empty();
    }
    Vector3 dipole = Vector3.ZERO;
    for (int i = 0; i < kinds.length; i++) {
      dipole = dipole.plus(way.moves().get(i).times(neutral.get(0).get(kinds[i])));
    }
    return Optional.of(
        way.lattice().cartesian(dipole).times(Units.MICROCOULOMB_PER_CM2 / way.lattice().volume()));
  }

  private static List<Integer> usual(String element) {
    return USUAL
        .lines()
        .filter(line -> (line + " ").contains(" " + element + " "))
        .flatMap(line -> Stream.of(line.substring(0, line.indexOf(':')).split(" ", -1)))
        .map(Integer::valueOf)
        .toList();
  }
}
