package org.berrywatch.crystal.symmetry;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Vector3;

/** Symmetry operations in the notation of the International Tables. */
public final class XyzNotation {
  private static final Pattern TERM =
      Pattern.compile("([-+]?)(?:(\\d*\\.?\\d+)(?:/(\\d+))?\\*?)?([xyz]?)");

  private XyzNotation() {}

  /** Reads such text as "-y, x-y, z+1/2". */
  public static SymmetryOperation parse(String text) {
    String[] parts = text.toLowerCase(Locale.ROOT).replaceAll("\\s", "").split(",", -1);
    double[] rows = new double[12];
    boolean sound = parts.length == 3;
    for (int i = 0; sound && i < 3; i++) {
      for (String term : parts[i].split("(?=[-+])", -1)) {
        Matcher found = TERM.matcher(term);
        sound &= found.matches() && (found.group(2) != null || !found.group(4).isEmpty());
        if (sound) {
          double size =
              (found.group(2) == null ? 1 : Double.parseDouble(found.group(2)))
                  / (found.group(3) == null ? 1 : Double.parseDouble(found.group(3)));
          rows[found.group(4).isEmpty() ? 9 + i : 3 * i + "xyz".indexOf(found.group(4))] +=
              found.group(1).equals("-") ? -size : size;
        }
      }
    }
    if (!sound || Math.abs(Matrix3.from(rows, 0).determinant()) != 1) {
      throw new IllegalArgumentException("'" + text + "' is not a symmetry operation");
    }
    return new SymmetryOperation(Matrix3.from(rows, 0), Vector3.of(i -> exact(rows[9 + i])));
  }

  /** A third may be printed as 0.3333. */
  private static double exact(double shift) {
    return Math.abs(Math.IEEEremainder(shift, 1.0 / 24)) < 5e-4
        ? Math.rint(24 * shift) / 24
        : shift;
  }
}
