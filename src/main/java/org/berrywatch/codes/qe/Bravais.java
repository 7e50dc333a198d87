package org.berrywatch.codes.qe;

import org.berrywatch.crystal.Matrix3;

/** The lattice vectors that pw.x builds for each ibrav, in units of a (INPUT_PW, "ibrav"). */
final class Bravais {
  private Bravais() {}

  /** The numbers after ibrav are celldm(2) to celldm(6). */
  static Matrix3 vectors(int ibrav, double b, double c, double c4, double c5, double c6) {
    double s4 = Math.sqrt(1 - c4 * c4);
    double s5 = Math.sqrt(1 - c5 * c5);
    double s6 = Math.sqrt(1 - c6 * c6);
    double tx = Math.sqrt((1 - c4) / 2);
    double ty = Math.sqrt((1 - c4) / 6);
    double tz = Math.sqrt((1 + 2 * c4) / 3);
    double u = (tz - 2 * Math.sqrt(2) * ty) / Math.sqrt(3);
    double v = (tz + Math.sqrt(2) * ty) / Math.sqrt(3);
    return switch (ibrav) {
      case 1 -> Matrix3.IDENTITY;
      case 2 -> rows(-0.5, 0, 0.5, 0, 0.5, 0.5, -0.5, 0.5, 0);
      case 3 -> rows(0.5, 0.5, 0.5, -0.5, 0.5, 0.5, -0.5, -0.5, 0.5);
      case -3 -> rows(-0.5, 0.5, 0.5, 0.5, -0.5, 0.5, 0.5, 0.5, -0.5);
      case 4 -> rows(1, 0, 0, -0.5, Math.sqrt(0.75), 0, 0, 0, c);
      case 5 -> rows(tx, -ty, tz, 0, 2 * ty, tz, -tx, -ty, tz);
      case -5 -> rows(u, v, v, v, u, v, v, v, u);
      case 6 -> rows(1, 0, 0, 0, 1, 0, 0, 0, c);
      case 7 -> rows(0.5, -0.5, c / 2, 0.5, 0.5, c / 2, -0.5, -0.5, c / 2);
      case 8 -> rows(1, 0, 0, 0, b, 0, 0, 0, c);
      case 9 -> rows(0.5, b / 2, 0, -0.5, b / 2, 0, 0, 0, c);
      case -9 -> rows(0.5, -b / 2, 0, 0.5, b / 2, 0, 0, 0, c);
      case 91 -> rows(1, 0, 0, 0, b / 2, -c / 2, 0, b / 2, c / 2);
      case 10 -> rows(0.5, 0, c / 2, 0.5, b / 2, 0, 0, b / 2, c / 2);
      case 11 -> rows(0.5, b / 2, c / 2, -0.5, b / 2, c / 2, -0.5, -b / 2, c / 2);
      case 12 -> rows(1, 0, 0, b * c4, b * s4, 0, 0, 0, c);
      case -12 -> rows(1, 0, 0, 0, b, 0, c * c5, 0, c * s5);
      case 13 -> rows(0.5, 0, -c / 2, b * c4, b * s4, 0, 0.5, 0, c / 2);
      case -13 -> rows(0.5, b / 2, 0, -0.5, b / 2, 0, c * c5, 0, c * s5);
      case 14 -> {
        double height = c * Math.sqrt(1 + 2 * c4 * c5 * c6 - c4 * c4 - c5 * c5 - c6 * c6) / s6;
        yield rows(1, 0, 0, b * c6, b * s6, 0, c * c5, c * (c4 - c5 * c6) / s6, height);
      }
      default -> throw PwInput.fault("ibrav = %d is not a lattice that pw.x knows", ibrav);
    };
  }

  private static Matrix3 rows(double... values) {
    return Matrix3.from(values, 0);
  }
}
