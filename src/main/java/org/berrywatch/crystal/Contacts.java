package org.berrywatch.crystal;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds atoms that come too close to each other. */
public final class Contacts {
  /** In Å. Atoms that stay farther apart than this are not looked at. */
  private static final double BONDED = 2;

  /**
   * A distance is suspect below this part of the shortest between the same elements at the ends.
   */
  private static final double SQUEEZED = 0.75;

  /** In Å, and shorter than any bond. */
  private static final double OVERLAPPING = 0.5;

  private static final int SAMPLES = 8;

  /** Two atoms, by their index, and their distance in Å. */
  public record Contact(int first, int second, double distance) {}

  private Contacts() {}

  /** The closest two atoms, if they are within a distance. */
  static Optional<Contact> closest(Structure structure, double within) {
    return byElements(structure, within).values().stream()
        .min(Comparator.comparingDouble(Contact::distance));
  }

  /** The closest contact along a way that is suspiciously close, by the atoms of {@code to}. */
  public static Optional<Contact> squeezed(Structure from, Structure to, Alignment way) {
    Map<String, Contact> first = byElements(way.interpolate(from, to, 0), BONDED / SQUEEZED);
    Map<String, Contact> last = byElements(to, BONDED / SQUEEZED);
    var suspects = new ArrayList<Contact>();
    for (int sample = 0; sample <= SAMPLES; sample++) {
      byElements(way.interpolate(from, to, (double) sample / SAMPLES), BONDED)
          .forEach(
              (elements, contact) -> {
                double usual =
                    Stream.of(first.get(elements), last.get(elements))
                        .filter(Objects::nonNull)
                        .mapToDouble(Contact::distance)
                        .min()
                        .orElse(BONDED / SQUEEZED);
                if (contact.distance < Math.max(OVERLAPPING, SQUEEZED * usual)) {
                  suspects.add(contact);
                }
              });
    }
    return suspects.stream().min(Comparator.comparingDouble(Contact::distance));
  }

  private static Map<String, Contact> byElements(Structure structure, double within) {
    var sites = new Sites(structure);
    var closest = new TreeMap<String, Contact>();
    for (int i = 0; i < structure.size(); i++) {
      int first = i;
      sites.eachNear(
          structure.position(first),
          within,
          second -> {
            double distance =
                second > first
                    ? structure
                        .lattice()
                        .distance(structure.position(first), structure.position(second))
                    : within;
            if (distance < within) {
              String elements =
                  Stream.of(first, second)
                      .map(atom -> structure.atoms().get(atom).element())
                      .sorted()
                      .collect(Collectors.joining(" "));
              closest.merge(
                  elements,
                  new Contact(first, second, distance),
                  (a, b) -> a.distance <= b.distance ? a : b);
            }
          });
    }
    return closest;
  }
}
