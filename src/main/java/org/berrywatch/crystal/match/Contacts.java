package org.berrywatch.crystal.match;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.symmetry.Sites;

/** Finds atoms that come too close to each other, and bonds that are torn. */
public final class Contacts {
  /** In Å. Atoms that stay farther apart than this are not looked at. */
  private static final double BONDED = 2;

  /**
   * A distance is suspect below this part of the shortest between the same elements at the ends.
   */
  private static final double SQUEEZED = 0.75;

  /** In Å, and shorter than any bond. */
  private static final double OVERLAPPING = 0.5;

  /** In Å. Shorter bonds hold a molecule together. Hydrogen alone may hop from one to another. */
  private static final double FIRM = 1.7;

  private static final double TORN = 1.35;

  private static final int SAMPLES = 8;

  /** Two atoms, by their index, and their distance in Å. */
  public record Contact(int first, int second, double distance) {}

  /** A bond to the image of the second atom that lies a lattice vector away. Its length is in Å. */
  public record Bond(int first, int second, Vector3 image, double length) {
    /** The reduced vector along it, with its atoms at these places. */
    public Vector3 at(Vector3 from, Vector3 to) {
      return to.minus(from).plus(image);
    }
  }

  private Contacts() {}

  /** The closest two atoms, if they are within a distance. */
  public static Optional<Contact> closest(Structure structure, double within) {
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

  /**
   * How a way harms the crystal {@code to} at its end, in words; empty if it is sound. It is not if
   * atoms come much nearer than any are in that crystal, or if a firm bond is stretched far.
   */
  public static Optional<String> harm(Structure from, Structure to, Alignment way) {
    // No packing keeps atoms farther apart than 1.13 times the edge of each one's share of space.
    double farthest = 1.13 * Math.cbrt(to.lattice().volume() / to.size());
    double shortest = closest(to, farthest).map(Contact::distance).orElse(farthest);
    // A bond's length is convex along the way, so it is longest at the far end.
    Optional<String> harm = torn(way.interpolate(from, to, 0), to);
    for (int sample = 0; harm.isEmpty() && sample < 2 * SAMPLES; sample++) {
      harm =
          closest(way.interpolate(from, to, sample / (2.0 * SAMPLES)), SQUEEZED * shortest)
              .map(
                  contact ->
                      words(
                          "brings %s and %s from at least %.2f Å to %.2f Å",
                          to, contact, shortest));
    }
    return harm;
  }

  /** The bonds that are short enough to hold a molecule together, with those of hydrogen. */
  public static List<Bond> firmBonds(Structure structure) {
    var sites = new Sites(structure);
    Lattice cell = structure.lattice();
    var bonds = new ArrayList<Bond>();
    for (int i = 0; i < structure.size(); i++) {
      int first = i;
      sites.eachNear(
          structure.position(first),
          FIRM,
          second -> {
            Vector3 apart = structure.position(second).minus(structure.position(first));
            if (second > first) {
              cell.images(cell.cartesian(apart), FIRM)
                  .forEach(
                      bond ->
                          bonds.add(
                              new Bond(
                                  first, second, cell.reduced(bond).minus(apart), bond.norm())));
            }
          });
    }
    return bonds;
  }

  private static Optional<String> torn(Structure start, Structure to) {
    for (Bond bond : firmBonds(to)) {
      double length =
          start
              .lattice()
              .cartesian(bond.at(start.position(bond.first), start.position(bond.second)))
              .norm();
      if (length > TORN * bond.length
          && !isHydrogen(to, bond.first)
          && !isHydrogen(to, bond.second)) {
        return Optional.of(
            words(
                "stretches a bond of %s and %s from %.2f Å to %.2f Å",
                to, new Contact(bond.first, bond.second, length), bond.length));
      }
    }
    return Optional.empty();
  }

  private static boolean isHydrogen(Structure structure, int atom) {
    return structure.atoms().get(atom).element().equals("H");
  }

  private static String words(String form, Structure to, Contact contact, double before) {
    return String.format(
        Locale.ROOT,
        form,
        to.atoms().get(contact.first).element(),
        to.atoms().get(contact.second).element(),
        before,
        contact.distance);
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
