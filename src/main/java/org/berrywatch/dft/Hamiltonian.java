package org.berrywatch.dft;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Locale;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Collects a run's settings in a form that two runs can be compared by, whatever their atom order.
 */
public final class Hamiltonian {
  private static final MathContext DIGITS = new MathContext(5);

  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(\\d+\\.?\\d*|\\.\\d+)([ED][-+]?\\d{1,3})?");

  private final Map<String, SortedSet<String>> terms = new TreeMap<>();

  /**
   * Adds a setting, unless it is off or zero. Several values under one name, as for Fe1 and Fe2,
   * make a set.
   */
  public void add(String name, String value) {
    var words = new ArrayList<String>();
    for (String word : value.strip().toUpperCase(Locale.ROOT).split("[\\s,]+", -1)) {
      words.add(canonical(word));
    }
    if (!words.stream().allMatch(word -> word.matches("|0|\\.?F(ALSE)?\\.?|NONE|--"))) {
      terms.computeIfAbsent(name, key -> new TreeSet<>()).add(String.join(" ", words));
    }
  }

  /** The same, but if the setting is an energy, its numbers are in units of so many eV. */
  public void add(String name, String value, double unit) {
    add(
        name,
        Setting.isEnergy(name)
            ? Stream.of(value.strip().toUpperCase(Locale.ROOT).split("[\\s,]+", -1))
                .map(
                    word ->
                        NUMBER.matcher(word).matches()
                            ? String.valueOf(unit * Double.parseDouble(word.replace('D', 'E')))
                            : word)
                .collect(Collectors.joining(" "))
            : value);
  }

  private static String canonical(String word) {
    if (NUMBER.matcher(word).matches()) {
      return new BigDecimal(word.replace('D', 'E'))
          .round(DIGITS)
          .stripTrailingZeros()
          .toPlainString();
    }
    return word.matches("\\.?T(RUE)?\\.?|ON") ? "on" : word;
  }

  public Map<String, String> toMap() {
    var joined = new TreeMap<String, String>();
    terms.forEach((name, values) -> joined.put(name, String.join(" and ", values)));
    return joined;
  }
}
