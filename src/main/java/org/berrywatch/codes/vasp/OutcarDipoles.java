package org.berrywatch.codes.vasp;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.PrintedPhase;
import org.berrywatch.dft.Spin;
import org.berrywatch.io.Numbers;

/**
 * The last electronic dipoles that an OUTCAR prints. The ionic one is left aside, since it jumps
 * when an atom passes DIPOL.
 */
final class OutcarDipoles {
  private static final Pattern DIPOLE = Pattern.compile("p\\[(elc|sp1|sp2)]=\\((.*)\\)(.*)");

  /** Cartesian, in e·Å with the physical sign; not a number where a field overflowed. */
  private final Map<String, Vector3> dipoles = new HashMap<>();

  /** The whole dipole that the dipole correction works with. */
  Optional<Vector3> slab() {
    return Optional.ofNullable(dipoles.get("slab"));
  }

  void take(String line) {
    if (line.startsWith(" dipolmoment") && Numbers.decimals(line).length == 3) {
      dipoles.put("slab", Vector3.from(Numbers.decimals(line), 0).times(-1));
    }
    Matcher found = DIPOLE.matcher(line);
    if (found.find()) {
      double[] numbers = Numbers.decimals(found.group(2));
      // The units "electrons Angst" and "e*Angst" count the electron's charge as positive.
      double sign = found.group(3).contains("|e|") ? 1 : -1;
      Vector3 dipole = Vector3.of(i -> numbers.length == 3 ? sign * numbers[i] : Double.NaN);
      dipoles.put(found.group(1), dipole);
    }
  }

  /** The axes that a run with these settings prints: all with LCALCPOL, and one with LBERRY. */
  static Set<Integer> axes(VaspTags tags) {
    if (tags.flag("LBERRY")) {
      int axis = (int) tags.number("IGPAR", 0) - 1;
      return axis >= 0 && axis < 3 ? Set.of(axis) : Set.of();
    }
    return tags.flag("LCALCPOL") ? Set.of(0, 1, 2) : Set.of();
  }

  List<PrintedPhase> phases(VaspTags tags, Spin spin, Structure structure, List<Double> valences) {
    Vector3 whole = dipoles.get("elc");
    if (whole == null) {
      return List.of();
    }
    Lattice cell = structure.lattice();
    Vector3 ionic = PrintedPhase.ionic(structure, valences);
    Vector3 up = dipoles.get("sp1");
    Vector3 down = dipoles.get("sp2");
    int points = tags.flag("LBERRY") ? (int) tags.number("NPPSTR", 0) : 0;
    var phases = new ArrayList<PrintedPhase>();
    for (int axis : new TreeSet<>(axes(tags))) {
      ToDoubleFunction<Vector3> turns = dipole -> cell.reduced(dipole).get(axis);
      double ions = ionic.get(axis);
      phases.add(
          up != null && down != null && spin.channels() == 2
              ? PrintedPhase.ofChannels(
                  axis, turns.applyAsDouble(up), turns.applyAsDouble(down), ions, points)
              : new PrintedPhase(
                  axis, turns.applyAsDouble(whole) + ions, spin.electronsPerBand(), points));
    }
    return List.copyOf(phases);
  }
}
