package org.berrywatch.crystal.match;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.symmetry.Sites;
import org.jspecify.annotations.Nullable;

/** Finds atoms that come too close to each other, and bonds that are torn. */
public final class Contacts {
  /** In Å. Atoms that stay farther apart than this are not looked at. */
  private static final double BONDED = 2;

  /** Two elements are squeezed below this part of their least distance at the ends of the path. */
  private static final double SQUEEZED = 0.75;

  /** In Å, and shorter than any bond. */
  private static final double OVERLAPPING = 0.5;

  /** In Å. Shorter bonds hold a molecule together. Hydrogen alone may hop from one to another. */
  private static final double FIRM = 1.7;

  /** A bond is torn when it is this many times as long as in the crystal. */
  private static final double TORN = 1.35;

  private static final int SAMPLES = 8;

  private static final String BRINGS = "brings %s and %s from at least %.2f Å to %.2f Å";
  private static final String STRETCHES = "stretches a bond of %s and %s from %.2f Å to %.2f Å";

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

  /** The closest contact along a path that is suspiciously close, by the atoms of {@code to}. */
  public static Optional<Contact> squeezed(Structure from, Structure to, Alignment way) {
    Map<String, Contact> first = byElements(way.interpolate(from, to, 0), BONDED / SQUEEZED);
    Map<String, Contact> last = byElements(to, BONDED / SQUEEZED);
    var suspects = new ArrayList<Contact>();
    for (int sample = 0; sample <= SAMPLES; sample++) {
      Structure between = way.interpolate(from, to, (double) sample / SAMPLES);
      for (Map.Entry<String, Contact> pair : byElements(between, BONDED).entrySet()) {
        double usual =
            Math.min(distance(first.get(pair.getKey())), distance(last.get(pair.getKey())));
        if (pair.getValue().distance < Math.max(OVERLAPPING, SQUEEZED * usual)) {
          suspects.add(pair.getValue());
        }
      }
    }
    return suspects.stream().min(Comparator.comparingDouble(Contact::distance));
  }

  private static double distance(@Nullable Contact contact) {
    return contact == null ? BONDED / SQUEEZED : contact.distance;
  }

  /**
   * Says why a path to the crystal {@code to} is chemically implausible, or is empty. That is so if
   * atoms come much nearer than any are in that crystal, or if a firm bond is stretched far.
   */
  public static Optional<String> harm(Structure from, Structure to, Alignment way) {
    // No packing keeps atoms farther apart than 1.13 times the edge of each one's share of space.
    double farthest = 1.13 * Math.cbrt(to.lattice().volume() / to.size());
    double shortest = closest(to, farthest).map(Contact::distance).orElse(farthest);
    // A bond's length is convex along the path, so it is longest at the far end.
    Optional<String> harm = torn(way.interpolate(from, to, 0), to);
    for (int sample = 0; harm.isEmpty() && sample < 2 * SAMPLES; sample++) {
      Structure between = way.interpolate(from, to, sample / (2.0 * SAMPLES));
      harm = closest(between, SQUEEZED * shortest).map(near -> words(BRINGS, to, near, shortest));
    }
    return harm;
  }

  /** The bonds that are short enough to hold a molecule together, with those of hydrogen. */
  public static List<Bond> firmBonds(Structure structure) {
    Lattice cell = structure.lattice();
    var bonds = new ArrayList<Bond>();
    eachPair(
        structure,
        FIRM,
        (first, second) -> {
          Vector3 apart = structure.position(second).minus(structure.position(first));
          for (Vector3 bond : cell.images(cell.cartesian(apart), FIRM)) {
            bonds.add(new Bond(first, second, cell.reduced(bond).minus(apart), bond.norm()));
          }
        });
    return bonds;
  }

  private static Optional<String> torn(Structure start, Structure to) {
    for (Bond bond : firmBonds(to)) {
      Vector3 along = bond.at(start.position(bond.first), start.position(bond.second));
      double length = start.lattice().cartesian(along).norm();
      if (length > TORN * bond.length
          && !isHydrogen(to, bond.first)
          && !isHydrogen(to, bond.second)) {
        var stretched = new Contact(bond.first, bond.second, length);
        return Optional.of(words(STRETCHES, to, stretched, bond.length));
      }
    }
    return Optional.empty();
  }

  private static boolean isHydrogen(Structure structure, int atom) {
    return structure.atoms().get(atom).element().equals("H");
  }

  private static String words(String form, Structure to, Contact contact, double before) {
    String first = to.atoms().get(contact.first).element();
    String second = to.atoms().get(contact.second).element();
    return String.format(Locale.ROOT, form, first, second, before, contact.distance);
  }

  /** The closest contact of each pair of elements, under a key such as "O Ti". */
  private static Map<String, Contact> byElements(Structure structure, double within) {
    var closest = new TreeMap<String, Contact>();
    eachPair(
        structure,
        within,
        (first, second) -> {
          Atom a = structure.atoms().get(first);
          Atom b = structure.atoms().get(second);
          double distance = structure.lattice().distance(a.position(), b.position());
          if (distance < within) {
            String key = String.join(" ", Alignment.sorted(List.of(a.element(), b.element())));
            var contact = new Contact(first, second, distance);
            closest.merge(key, contact, (old, now) -> old.distance <= now.distance ? old : now);
          }
        });
    return closest;
  }

  /** Visits each pair of atoms within a distance once, and some pairs beyond it. */
  private static void eachPair(
      Structure structure, double within, BiConsumer<Integer, Integer> action) {
    var sites = new Sites(structure);
    for (int i = 0; i < structure.size(); i++) {
      int first = i;
      sites.eachNear(
          structure.position(first),
          within,
          second -> {
            if (second > first) {
              action.accept(first, second);
            }
          });
    }
  }
}
