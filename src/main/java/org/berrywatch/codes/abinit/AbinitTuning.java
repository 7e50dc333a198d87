package org.berrywatch.codes.abinit;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.berrywatch.crystal.Units;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.FittedSettings;
import org.berrywatch.inputs.Tuning;

/** Changes to the scf.abi that {@link AbinitDeck} writes, in which each variable begins a line. */
record AbinitTuning(AbinitInput template) implements Tuning {
  private static final String FILE = "scf.abi";
  private static final List<String> RELAXATION =
      List.of(
          "ionmov",
          "geoopt",
          "optcell",
          "dilatmx",
          "ntime",
          "tolmxf",
          "tolmxde",
          "strtarget",
          "strfact");

  @Override
  public Map<Symptom, String> symptoms() {
    return Map.of(
        Symptom.METAL,
        "Initialization of occ\\b[^!]*occopt",
        Symptom.SOLVER,
        "(?i)problem in (abi_)?[xz]?(hegv|potrf|heev)",
        Symptom.STILL_MOVING,
        "ntime= *\\d+ was not enough Broyd/MD steps",
        Symptom.ERROR,
        "--- !(ERROR|BUG)");
  }

  @Override
  public double smearing() {
    return template.number("occopt", 1) > 2 ? template.number("tsmear", 0.01) * Units.HARTREE : 0;
  }

  @Override
  public Deck.Inputs sharpened(Deck.Inputs inputs) {
    return set(set(inputs, "occopt", "7"), "tsmear", FittedSettings.text(SHARP) + " eV");
  }

  @Override
  public boolean relaxes() {
    return template.number("ionmov", 0) > 0 || template.has("geoopt");
  }

  @Override
  public Deck.Inputs relaxing(Deck.Inputs inputs) {
    Deck.Inputs relaxing = inputs;
    for (String name : RELAXATION.stream().filter(template::has).toList()) {
      relaxing =
          set(relaxing, name, String.join(" ", template.variables().getOrDefault(name, List.of())));
    }
    return relaxing;
  }

  @Override
  public Deck.Inputs mended(Deck.Inputs inputs, Mend mend) {
    String steps = String.valueOf((int) Math.max(200, template.number("nstep", 0)));
    return switch (mend) {
      case LESS_MIXING ->
          set(
              set(
                  inputs,
                  "diemix",
                  FittedSettings.text(Math.min(0.35, template.number("diemix", 1) / 2))),
              "nstep",
              steps);
      case OTHER_MIXING -> set(set(inputs, "diemac", "12"), "npulayit", "12");
      case SECOND_SOLVER -> set(set(inputs, "nline", "8"), "nnsclo", "2");
      case THIRD_SOLVER -> set(set(inputs, "nline", "12"), "nnsclo", "4");
      case LONGER, RESUMED, CONTINUED, AGAIN -> inputs;
    };
  }

  private static Deck.Inputs set(Deck.Inputs inputs, String name, String value) {
    return inputs.with(
        FILE,
        Objects.requireNonNull(inputs.texts().get(FILE)).replaceAll("(?m)^" + name + " .*\n", "")
            + name
            + " "
            + value
            + "\n");
  }
}
