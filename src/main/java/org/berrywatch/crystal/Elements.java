package org.berrywatch.crystal;

import java.util.List;
import java.util.Locale;

/** Chemical symbols. */
public final class Elements {
  private static final List<String> SYMBOLS =
      List.of(
          ("H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge"
               + " As Se Br Kr Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr"
               + " Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn"
               + " Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr")
              .split(" "));

  private Elements() {}

  /** The element that a species label such as Fe1, O_h or TI begins with, else the label itself. */
  public static String of(String label) {
    String text = label.strip();
    for (int length = Math.min(2, text.length()); length > 0; length--) {
      String symbol =
          text.substring(0, 1).toUpperCase(Locale.ROOT)
              + text.substring(1, length).toLowerCase(Locale.ROOT);
      if (SYMBOLS.contains(symbol)) {
        return symbol;
      }
    }
    return text;
  }

  public static boolean isSymbol(String text) {
    return SYMBOLS.contains(text);
  }

  /** The atomic number of a symbol. */
  public static int numberOf(String symbol) {
    if (!isSymbol(symbol)) {
      throw new IllegalArgumentException("'" + symbol + "' is no element");
    }
    return SYMBOLS.indexOf(symbol) + 1;
  }

  /** The symbol of an atomic number. */
  public static String ofNumber(int number) {
    if (number < 1 || number > SYMBOLS.size()) {
      throw new IllegalArgumentException("no element has the number " + number);
    }
    return SYMBOLS.get(number - 1);
  }
}
