package org.berrywatch.codes.vasp;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.PrintedPhase;
import org.berrywatch.dft.Spin;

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
    if (line.startsWith(" dipolmoment") && Outcar.decimals(line).length == 3) {
      dipoles.put("slab", Vector3.from(Outcar.decimals(line), 0).times(-1));
    }
    Matcher found = DIPOLE.matcher(line);
    if (found.find()) {
      double[] numbers = Outcar.decimals(found.group(2));
      // The units "electrons Angst" and "e*Angst" count the electron's charge as positive.
      double sign = found.group(3).contains("|e|") ? 1 : -1;
      dipoles.put(
          found.group(1),
          numbers.length == 3
              ? Vector3.from(numbers, 0).times(sign)
              : Vector3.ZERO.times(Double.NaN));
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
    return axes(tags).stream()
        .sorted()
        .map(
            axis ->
                up != null && down != null && spin.channels() == 2
                    ? PrintedPhase.ofChannels(
                        axis,
                        cell.reduced(up).get(axis),
                        cell.reduced(down).get(axis),
                        ionic.get(axis),
                        points)
                    : new PrintedPhase(
                        axis,
                        cell.reduced(whole).plus(ionic).get(axis),
                        spin.electronsPerBand(),
                        points))
        .toList();
  }
}
