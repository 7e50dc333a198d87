package org.berrywatch.codes.vasp;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.FittedSettings;
import org.berrywatch.inputs.Tuning;

/** Changes to the INCAR that {@link VaspDeck} writes. */
record VaspTuning(VaspTags template) implements Tuning {
  @Override
  public Map<Symptom, String> symptoms() {
    return Map.of(
        Symptom.SOLVER,
            "ZHEGV failed|ZPOTRF failed|Error EDDDAV|Sub-Space-Matrix is not hermitian|PSSYEVX",
        Symptom.ERROR, "I REFUSE TO CONTINUE|VERY BAD NEWS");
  }

  @Override
  public double smearing() {
    return template.number("ISMEAR", 1) < -1 ? 0 : template.number("SIGMA", 0.2);
  }

  @Override
  public Deck.Inputs sharpened(Deck.Inputs inputs) {
    return set(inputs, Map.of("ISMEAR", "0", "SIGMA", FittedSettings.text(SHARP)));
  }

  @Override
  public boolean relaxes() {
    return template.number("NSW", 0) > 0
        && template.number("IBRION", 0) >= 1
        && template.number("IBRION", 0) <= 3;
  }

  @Override
  public Deck.Inputs relaxing(Deck.Inputs inputs) {
    return set(inputs, Map.of("NSW", template.text("NSW"), "IBRION", template.text("IBRION")));
  }

  @Override
  public Deck.Inputs mended(Deck.Inputs inputs, Mend mend) {
    String steps = String.valueOf((int) Math.max(200, template.number("NELM", 0)));
    return switch (mend) {
      case LESS_MIXING ->
          set(
              inputs,
              Map.of(
                  "AMIX",
                  FittedSettings.text(Math.min(0.2, template.number("AMIX", 0.4) / 2)),
                  "AMIX_MAG",
                  "0.8",
                  "NELM",
                  steps));
      case OTHER_MIXING -> set(inputs, Map.of("BMIX", "0.0001", "BMIX_MAG", "0.0001"));
      case SECOND_SOLVER ->
          set(
              inputs,
              Map.of("ALGO", template.text("ALGO").matches("(?i)(n.*)?") ? "Fast" : "Normal"));
      case THIRD_SOLVER -> set(inputs, Map.of("ALGO", "All"));
      case LONGER, RESUMED, CONTINUED, AGAIN -> inputs;
    };
  }

  private static Deck.Inputs set(Deck.Inputs inputs, Map<String, String> tags) {
    return inputs.with(
        "INCAR",
        VaspDeck.edited(
            Objects.requireNonNull(inputs.texts().get("INCAR")),
            new TreeMap<>(tags),
            tags.containsKey("ALGO") ? List.of("IALGO") : List.of()));
  }
}
