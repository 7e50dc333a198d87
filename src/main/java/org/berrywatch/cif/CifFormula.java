package org.berrywatch.cif;

import static java.util.Collections.frequency;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.berrywatch.crystal.Elements;
import org.berrywatch.crystal.Structure;
import org.jspecify.annotations.Nullable;

/** Checks the atoms that a CIF's sites give against the formula that it states. */
final class CifFormula {
  private static final String NUMBER = "(?:\\d+\\.?\\d*|\\.\\d+)";
  private static final String COUNT = "(?:" + NUMBER + "|\\s+" + NUMBER + "(?=\\s|$))";
  private static final Pattern SYMBOL = Pattern.compile("[A-Z][a-z]?");
  private static final Pattern CAPITALS = Pattern.compile("\\b[A-Z]{2}(?![A-Za-z])");
  private static final Pattern TOKEN =
      Pattern.compile(
          ("\\s*(?:(?<element>[A-Z][a-z]?)(?<count>" + COUNT + ")?")
              + ("|(?<before>" + NUMBER + ")?(?<open>[(\\[{])")
              + ("|(?<close>[)\\]}])(?<after>" + COUNT + ")?")
              + ("|[,*]\\s*(?<share>" + NUMBER + ")?)"));
  private static final Pattern CHARGE = Pattern.compile("(\\d?)[-+](" + NUMBER + "?)");
  private static final int MAX_READINGS = 1000;

  /** Formulas are printed with two or three digits. */
  private static final double ROUNDING = 0.01;

  /** The atoms between two brackets, and how often the text before them says that they come. */
  private record Group(Map<String, Double> atoms, double times) {}

  private CifFormula() {}

  /** How they disagree, or why that cannot be told; empty if they agree or it names no element. */
  static Optional<String> mismatch(String typed, Structure structure) {
    // The dot of a hydrate arrives as an x, like all that is not ASCII.
    String formula = typed.replaceAll("x(?=\\d)", ",");
    List<Map<String, Double>> readings =
        Stream.of(withSmallLetters(formula), formula)
            .flatMap(text -> withoutCharges(text).stream())
            .flatMap(text -> counts(text.strip()).stream())
            .toList();
    List<String> atoms = structure.elements();
    if (readings.stream().anyMatch(stated -> agree(stated, atoms))
        || SYMBOL.matcher(typed).results().noneMatch(word -> Elements.isSymbol(word.group()))) {
      return Optional.empty();
    }
    return Optional.of(
        readings.isEmpty()
            ? unreadable(typed, structure)
            : differing(typed, readings.get(0), structure));
  }

  /** Old files have NI O in capitals, where NiO has no blank. */
  private static String withSmallLetters(String typed) {
    Function<MatchResult, String> symbol =
        word -> Elements.of(word.group()).length() == 2 ? Elements.of(word.group()) : word.group();
    return typed.contains(" ") ? CAPITALS.matcher(typed).replaceAll(symbol) : typed;
  }

  /**
   * A number beside a sign may be the charge or a count, as in Mg2+, H4+, O-2 and Fe3+2, so this
   * gives every reading.
   */
  private static List<String> withoutCharges(String formula) {
    List<String> readings = List.of("");
    Matcher charge = CHARGE.matcher(formula);
    int from = 0;
    while (charge.find()) {
      String plain = formula.substring(from, charge.start());
      List<String> counts = Stream.of("", charge.group(1), charge.group(2)).distinct().toList();
      readings =
          readings.stream()
              .flatMap(start -> counts.stream().map(count -> start + plain + count))
              .limit(MAX_READINGS)
              .toList();
      from = charge.end();
    }
    String rest = formula.substring(from);
    return readings.stream().map(start -> start + rest).toList();
  }

  /** Each element's count in a formula such as Mg (O H)2 or CaSO4, 2H2O; empty if it is none. */
  private static Optional<Map<String, Double>> counts(String formula) {
    var open = new ArrayList<>(List.of(new Group(new HashMap<>(), 1)));
    double share = 1;
    Matcher token = TOKEN.matcher(formula);
    for (int at = 0; at < formula.length(); at = token.end()) {
      if (!token.region(at, formula.length()).lookingAt()) {
        return Optional.empty();
      } else if (token.group("element") != null) {
        String element = token.group("element").replaceFirst("^[DT]$", "H");
        open.get(0).atoms.merge(element, share * number(token.group("count")), Double::sum);
      } else if (token.group("open") != null) {
        open.add(0, new Group(new HashMap<>(), number(token.group("before"))));
      } else if (token.group("close") == null) {
        share = number(token.group("share"));
      } else if (open.size() == 1) {
        return Optional.empty();
      } else {
        Group inner = open.remove(0);
        double times = inner.times * number(token.group("after"));
        inner.atoms.forEach((name, n) -> open.get(0).atoms.merge(name, times * n, Double::sum));
      }
    }
    Map<String, Double> stated = open.get(0).atoms;
    stated.values().removeIf(count -> count == 0);
    return open.size() == 1
            && !stated.isEmpty()
            && stated.keySet().stream().allMatch(Elements::isSymbol)
        ? Optional.of(stated)
        : Optional.empty();
  }

  private static double number(@Nullable String text) {
    return text == null ? 1 : Double.parseDouble(text);
  }

  private static boolean agree(Map<String, Double> stated, List<String> atoms) {
    double units = atoms.size() / stated.values().stream().mapToDouble(count -> count).sum();
    Predicate<Map.Entry<String, Double>> fits =
        part -> Math.abs(frequency(atoms, part.getKey()) / units / part.getValue() - 1) < ROUNDING;
    return stated.keySet().containsAll(atoms) && stated.entrySet().stream().allMatch(fits);
  }

  private static String unreadable(String typed, Structure structure) {
    return """
    The CIF's formula, %s, cannot be read, so its sites, which give %s, were not checked. \
    Write it as elements with their counts, or take it out.\
    """
        .formatted(typed, structure.formula());
  }

  private static String differing(String typed, Map<String, Double> stated, Structure structure) {
    String advice =
        stated.containsKey("H") && !structure.elements().contains("H")
            ? "X-ray work often leaves out the hydrogen; add those atoms."
            : "Correct the sites, or the formula.";
    return "The CIF states the formula %s, and its sites give %s. %s"
        .formatted(typed, structure.formula(), advice);
  }
}
