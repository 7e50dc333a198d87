package org.berrywatch.io.internal;

import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.berrywatch.crystal.Elements;
import org.berrywatch.crystal.Structure;

/** Checks the atoms that a CIF's sites give against the formula that it states. */
final class CifFormula {
  private static final Pattern PART = Pattern.compile("([A-Z][a-z]?)(\\d*\\.?\\d*)");

  /** Formulas are printed with two or three digits. */
  private static final double ROUNDING = 0.01;

  private CifFormula() {}

  /** How they disagree; empty if they agree, or if the text is no plain formula. */
  static Optional<String> mismatch(String typed, Structure structure) {
    // Old files have NI O in capitals, where NiO has no blank.
    String formula =
        typed.contains(" ")
            ? Pattern.compile("\\b[A-Z]{2}(?![A-Za-z])")
                .matcher(typed)
                .replaceAll(
                    word ->
                        Elements.of(word.group()).length() == 2
                            ? Elements.of(word.group())
                            : word.group())
            : typed;
    var stated = new TreeMap<String, Double>();
    for (MatchResult part : PART.matcher(formula).results().toList()) {
      stated.merge(
          part.group(1).matches("[DT]") ? "H" : part.group(1),
          part.group(2).matches("\\.?") ? 1 : Double.parseDouble(part.group(2)),
          Double::sum);
    }
    stated.values().removeIf(count -> count == 0);
    if (stated.isEmpty()
        || !PART.matcher(formula).replaceAll("").isBlank()
        || !stated.keySet().stream().allMatch(Elements::isSymbol)) {
      return Optional.empty();
    }
    List<String> atoms = structure.elements();
    double units = atoms.size() / stated.values().stream().mapToDouble(count -> count).sum();
    if (stated.keySet().containsAll(atoms)
        && stated.entrySet().stream()
            .allMatch(
                part ->
                    Math.abs(
                            Collections.frequency(atoms, part.getKey()) / units / part.getValue()
                                - 1)
                        < ROUNDING)) {
      return Optional.empty();
    }
    return Optional.of(
        "The CIF states the formula "
            + formula
            + ", and its sites give "
            + structure.formula()
            + (stated.containsKey("H") && !atoms.contains("H")
                ? ". X-ray work often leaves out the hydrogen; add those atoms."
                : ". Correct the sites, or the formula."));
  }
}
