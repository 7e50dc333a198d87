package org.berrywatch.plan;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.match.CellMatch;
import org.berrywatch.crystal.match.Contacts;
import org.berrywatch.inputs.Deck;

/** What is likely to be wrong with a plan, said before DFT time is spent on it. */
final class PlanWarnings {
  /** As in {@link Lattice#strainTo}; PbTiO₃ has 0.15. */
  private static final double GREAT_STRAIN = 0.3;

  private PlanWarnings() {}

  static List<String> ofWay(CellMatch match, Structure to) {
    var warnings = new ArrayList<String>();
    Contacts.squeezed(match.structure(), to, match.way())
        .ifPresent(
            contact ->
                warnings.add(
                    String.format(
                        Locale.ROOT,
                        "Warning: atoms %d (%s) and %d (%s) come too close on the way, to %.2f Å."
                            + " That path may close the gap; try another parent, or --keep-order.",
                        contact.first() + 1,
                        to.labels().get(contact.first()),
                        contact.second() + 1,
                        to.labels().get(contact.second()),
                        contact.distance())));
    Contacts.harm(match.structure(), to, match.way())
        .ifPresent(
            harm ->
                warnings.add(
                    "Warning: this way is unsound: it "
                        + harm
                        + ". It is unlikely to be how the crystal switches; try another parent."));
    List<String> carried =
        match.transformed() ? List.of() : match.way().carriedRound(match.structure(), to);
    if (!carried.isEmpty()) {
      warnings.add(
          "Warning: re-pairing moves the sum of the "
              + String.join(" and ", carried)
              + " positions by a lattice vector, so P differs by whole quanta from that of the"
              + " given order. --keep-order keeps that one.");
    }
    if (match.strain() > GREAT_STRAIN) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "Warning: the two cells differ by a strain of %.0f %%. Check that they are phases of"
                  + " one crystal.",
              100 * match.strain()));
    }
    return warnings;
  }

  static List<String> ofSettings(Deck nonpolar, Deck polar, boolean ownSettings) {
    Map<String, String> first = nonpolar.settings();
    Map<String, String> last = polar.settings();
    String differences =
        Stream.concat(first.keySet().stream(), last.keySet().stream())
            .distinct()
            .sorted()
            .filter(key -> !Objects.equals(first.get(key), last.get(key)))
            .map(
                key ->
                    key
                        + " ("
                        + first.getOrDefault(key, "not set")
                        + " against "
                        + last.getOrDefault(key, "not set")
                        + ")")
            .collect(Collectors.joining(", "));
    if (differences.isEmpty()) {
      return List.of();
    }
    return List.of(
        "Warning: the nonpolar and polar inputs differ in "
            + differences
            + ". "
            + (ownSettings
                ? "Each end keeps its own, and P will include the difference; --template gives both"
                    + " the same."
                : "All runs have the polar input's."));
  }
}
