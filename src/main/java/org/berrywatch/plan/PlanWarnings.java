package org.berrywatch.plan;

import static org.berrywatch.inputs.InputAdvice.warning;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeSet;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.match.CellMatch;
import org.berrywatch.crystal.match.Contacts;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.InputAdvice;

/** What is likely to be wrong with a plan, said before DFT time is spent on it. */
final class PlanWarnings {
  /** As in {@code Lattice.strainTo}; PbTiO₃ has 0.15. */
  private static final double GREAT_STRAIN = 0.3;

  private static final String UNSET = "not set";

  private PlanWarnings() {}

  static List<InputAdvice> ofWay(CellMatch match, Structure to) {
    var warnings = new ArrayList<InputAdvice>();
    Contacts.squeezed(match.structure(), to, match.way())
        .ifPresent(
            contact ->
                warnings.add(tooClose(to, contact.first(), contact.second(), contact.distance())));
    Contacts.harm(match.structure(), to, match.way())
        .ifPresent(harm -> warnings.add(unsound(harm)));
    List<String> carried =
        match.transformed() ? List.of() : match.way().carriedRound(match.structure(), to);
    if (!carried.isEmpty()) {
      warnings.add(otherBranch(carried));
    }
    if (match.strain() > GREAT_STRAIN) {
      warnings.add(greatStrain(match.strain()));
    }
    return warnings;
  }

  static Optional<InputAdvice> ofSettings(Deck nonpolar, Deck polar, boolean ownSettings) {
    Map<String, String> first = nonpolar.settings();
    Map<String, String> last = polar.settings();
    var keys = new TreeSet<>(first.keySet());
    keys.addAll(last.keySet());
    var differences = new ArrayList<String>();
    for (String key : keys) {
      if (!Objects.equals(first.get(key), last.get(key))) {
        differences.add(
            "%s (%s against %s)"
                .formatted(key, first.getOrDefault(key, UNSET), last.getOrDefault(key, UNSET)));
      }
    }
    return differences.isEmpty()
        ? Optional.empty()
        : Optional.of(differing(differences, ownSettings));
  }

  private static InputAdvice tooClose(Structure structure, int first, int second, double distance) {
    List<String> labels = structure.labels();
    return warning(
        "atoms %d (%s) and %d (%s) come too close on the way, to %.2f Å. That path may close the"
            + " gap; try another parent, or --keep-order.",
        first + 1, labels.get(first), second + 1, labels.get(second), distance);
  }

  private static InputAdvice unsound(String harm) {
    return warning(
        "this way is unsound: it %s. It is unlikely to be how the crystal switches; try another"
            + " parent.",
        harm);
  }

  private static InputAdvice otherBranch(List<String> elements) {
    return warning(
        "re-pairing moves the sum of the %s positions by a lattice vector, so P differs by whole"
            + " quanta from that of the given order. --keep-order keeps that one.",
        String.join(" and ", elements));
  }

  private static InputAdvice greatStrain(double strain) {
    return warning(
        "the two cells differ by a strain of %.0f %%. Check that they are phases of one crystal.",
        100 * strain);
  }

  private static InputAdvice differing(List<String> differences, boolean ownSettings) {
    return warning(
        "the nonpolar and polar inputs differ in %s. %s",
        String.join(", ", differences),
        ownSettings
            ? "Each end keeps its own, and compute may refuse the pair; --template gives both the"
                + " same."
            : "All runs have the polar input's.");
  }
}
