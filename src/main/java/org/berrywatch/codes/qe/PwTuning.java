package org.berrywatch.codes.qe;

import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.berrywatch.crystal.Units;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.FittedSettings;
import org.berrywatch.inputs.Tuning;

/** Changes to the scf.in that {@link PwDeck} writes, which has one setting to a line. */
record PwTuning(PwInput template) implements Tuning {
  private static final String FILE = "scf.in";

  @Override
  public Map<Symptom, String> symptoms() {
    return Map.of(
        Symptom.METAL,
        "charge is wrong|the system is metallic",
        Symptom.SOLVER,
        "too many bands are not converged|problems computing cholesky|S matrix not positive"
            + " definite|eigenvectors failed to converge|Error in routine +[cr]diaghg",
        Symptom.STOPPED_IN_TIME,
        "Maximum CPU time exceeded",
        Symptom.STILL_MOVING,
        "The maximum number of steps has been reached",
        Symptom.ERROR,
        "Error in routine",
        Symptom.UNCONVERGED,
        "convergence NOT achieved");
  }

  private boolean isSmeared() {
    return template.namelist("SYSTEM").text("occupations").orElse("").equalsIgnoreCase("smearing");
  }

  @Override
  public double smearing() {
    return isSmeared()
        ? template.namelist("SYSTEM").number("degauss").orElse(0.0) * Units.HARTREE / 2
        : 0;
  }

  @Override
  public boolean lacksEmptyBands() {
    return !isSmeared();
  }

  @Override
  public Deck.Inputs sharpened(Deck.Inputs inputs) {
    return set(
        set(inputs, "SYSTEM", "smearing", "'gaussian'"),
        "SYSTEM",
        "degauss",
        FittedSettings.text(Math.rint(2e6 * SHARP / Units.HARTREE) / 1e6));
  }

  @Override
  public boolean relaxes() {
    return template.calculation().endsWith("relax");
  }

  @Override
  public Deck.Inputs relaxing(Deck.Inputs inputs) {
    String text = text(inputs);
    // pw.x wants these two namelists in this order, even if they are empty.
    String wanted =
        template.namelist("IONS")
            + (template.calculation().startsWith("vc") ? template.namelist("CELL").toString() : "");
    text =
        text.replaceAll("(?ms)^&(IONS|CELL)\n.*?^/\n", "")
            .replaceFirst("(?ms)^&ELECTRONS\n.*?^/\n", "$0" + Matcher.quoteReplacement(wanted));
    Deck.Inputs relaxing =
        set(inputs.with(FILE, text), "CONTROL", "calculation", "'" + template.calculation() + "'");
    return template
        .namelist("CONTROL")
        .text("nstep")
        .map(steps -> set(relaxing, "CONTROL", "nstep", steps))
        .orElse(relaxing);
  }

  @Override
  public Deck.Inputs mended(Deck.Inputs inputs, Mend mend) {
    Namelist own = template.namelist("ELECTRONS");
    String steps =
        String.valueOf(Math.max(200, own.number("electron_maxstep").orElse(0.0).intValue()));
    String beta = FittedSettings.text(Math.min(0.3, own.number("mixing_beta").orElse(0.7) / 2));
    return switch (mend) {
      case LESS_MIXING ->
          set(
              set(inputs, "ELECTRONS", "mixing_beta", beta),
              "ELECTRONS",
              "electron_maxstep",
              steps);
      case OTHER_MIXING ->
          set(
              set(inputs, "ELECTRONS", "mixing_mode", "'local-TF'"),
              "ELECTRONS",
              "mixing_ndim",
              "12");
      case SECOND_SOLVER ->
          set(
              inputs,
              "ELECTRONS",
              "diagonalization",
              own.text("diagonalization").orElse("david").startsWith("david")
                  ? "'paro'"
                  : "'david'");
      case THIRD_SOLVER -> set(inputs, "ELECTRONS", "diagonalization", "'cg'");
      case RESUMED -> set(inputs, "CONTROL", "restart_mode", "'restart'");
      case LONGER, CONTINUED, AGAIN -> inputs;
    };
  }

  @Override
  public Deck.Inputs stoppingAfter(Deck.Inputs inputs, Duration time) {
    return template.namelist("CONTROL").has("max_seconds")
        ? inputs
        : set(inputs, "CONTROL", "max_seconds", String.valueOf(time.toSeconds()));
  }

  @Override
  public Optional<String> restartFolder(Deck.Inputs inputs) {
    return Pattern.compile("(?m)^  outdir = ['\"](?:\\./)?(\\w[\\w.-]*)/?['\"]")
        .matcher(text(inputs))
        .results()
        .map(found -> found.group(1))
        .findFirst();
  }

  private static String text(Deck.Inputs inputs) {
    return Objects.requireNonNull(inputs.texts().get(FILE));
  }

  private static Deck.Inputs set(Deck.Inputs inputs, String namelist, String key, String value) {
    return inputs.with(
        FILE,
        text(inputs)
            .replaceAll("(?m)^  " + key + " = .*\n", "")
            .replaceFirst(
                "(?m)^&" + namelist + "\n",
                "$0" + Matcher.quoteReplacement("  " + key + " = " + value + "\n")));
  }
}
