package org.berrywatch.compute.path;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.Setting;

/** Whether runs can be compared at all, and where they differ in ways that only cost accuracy. */
public final class Compatibility {
  /** The part of an electron that smearing must move to matter. */
  private static final double SMEARED = 0.01;

  private static final Pattern PW_PARAMETER = Pattern.compile("(london|dftd3|xdm)_.*");

  private static final Map<String, String> PW_SPELLINGS =
      Map.of(
          "DFT-D", "GRIMME-D2",
          "GRIMME-D3", "DFT-D3",
          "TS-VDW", "TS",
          "TKATCHENKO-SCHEFFLER", "TS",
          "MBD_VDW", "MBD",
          "MANY-BODY-DISPERSION", "MBD");

  private Compatibility() {}

  public static List<Finding> errors(NamedRun a, NamedRun b) {
    if (!a.structure().formula().equals(b.structure().formula())) {
      return List.of(
          error(
              a,
              b,
              "atoms",
              a.structure().formula() + " against " + b.structure().formula(),
              "Use the same atoms in every run, in a common supercell if need be."));
    }
    var errors = new ArrayList<Finding>();
    Run one = a.run();
    Run other = b.run();
    // What the outputs of one of the runs do not say cannot disagree.
    if (!one.valences().isEmpty()
        && !other.valences().isEmpty()
        && !valences(a).equals(valences(b))) {
      errors.add(
          error(
              a,
              b,
              "valences",
              valences(a) + " against " + valences(b),
              "Use the same pseudopotentials in every run."));
    } else if ((one.spin() != null && other.spin() != null && one.spin() != other.spin())
        || (a.hasStates()
            && a.run().states().spin().axes().distance(b.run().states().spin().axes()) > 1e-6)) {
      errors.add(
          error(
              a,
              b,
              "spin or its quantization axis",
              one.spin() + " against " + other.spin(),
              "Use the same spin settings in every run."));
    } else if (one.filling() != null
        && other.filling() != null
        && !a.filling().occupied().equals(b.filling().occupied())) {
      errors.add(
          error(
              a,
              b,
              "occupied bands",
              a.filling().occupied() + " against " + b.filling().occupied(),
              "Keep one magnetic state along the chain, by fixing the total moment in every run."));
    }
    // Printed phases need no common mesh.
    if (a.hasStates() && !a.unfolding().mesh().sameAs(b.unfolding().mesh())) {
      errors.add(
          error(
              a,
              b,
              "k-mesh",
              a.unfolding().mesh() + " against " + b.unfolding().mesh(),
              "Rerun one of them, so that all runs share a mesh and its shift."));
    }
    if (!a.setup().code().equals(b.setup().code())) {
      errors.add(
          error(
              a,
              b,
              "code",
              a.setup().code() + " against " + b.setup().code(),
              "Make all runs of a chain with one code."));
    }
    return errors;
  }

  /** What must hold between neighbours on the path. */
  public static List<Finding> stepErrors(NamedRun a, NamedRun b, boolean align) {
    var errors = new ArrayList<Finding>();
    a.structure()
        .lattice()
        .settingMismatch(b.structure().lattice())
        .ifPresent(
            mismatch ->
                errors.add(
                    error(
                        a,
                        b,
                        "cell setting",
                        mismatch,
                        "Give both cells the same choice and order of axes. If the strain is real,"
                            + " add structures between them.")));
    if (!align && !a.structure().elements().equals(b.structure().elements())) {
      errors.add(
          error(
              a,
              b,
              "atom order",
              "alignment is off, so atoms are taken as listed",
              "Leave out --no-align."));
    }
    return errors;
  }

  /** Where the runs' settings differ. Their energies cannot be compared then. */
  public static List<Finding> differences(List<NamedRun> runs) {
    var warnings = new ArrayList<Finding>();
    differ(
        runs,
        "cutoff",
        run -> String.format(Locale.ROOT, "%.1f eV", run.setup().cutoff()),
        warnings);
    boolean smeared =
        runs.stream()
            .anyMatch(run -> run.run().filling() != null && run.filling().smearing() > SMEARED);
    var terms = new TreeSet<String>();
    runs.stream()
        .flatMap(run -> run.setup().settings().stream())
        .filter(setting -> smeared || setting.topic() != Setting.Topic.SMEARING)
        .forEach(setting -> terms.add(setting.name()));
    // The cutoff of the density follows that of the states, unless it is given.
    terms.removeIf(term -> term.equals("ecutrho") && !warnings.isEmpty());
    for (String term : terms) {
      differ(
          runs.stream().filter(run -> tells(run, term)).toList(),
          term,
          run ->
              run.setup().settings().stream()
                  .filter(setting -> setting.name().equals(term))
                  .map(Compatibility::meant)
                  .findFirst()
                  .orElse("none"),
          warnings);
    }
    // A file that is missing from one run is known there by its name alone, and taken for another
    // run's.
    List<String> known =
        runs.stream()
            .flatMap(run -> run.setup().pseudopotentials().values().stream())
            .distinct()
            .toList();
    differ(
        runs,
        "pseudopotential files",
        run ->
            run.setup().pseudopotentials().values().stream()
                .map(
                    file ->
                        known.stream()
                            .filter(full -> full.startsWith(file + " "))
                            .findFirst()
                            .orElse(file))
                .collect(Collectors.toCollection(TreeSet::new))
                .toString(),
        warnings);
    return warnings;
  }

  /** Only the XML of pw.x has a chosen grid, and the parameters of a dispersion correction. */
  private static boolean tells(NamedRun run, String term) {
    if (term.startsWith("fft_")) {
      return run.hasStates();
    }
    return !PW_PARAMETER.matcher(term).matches()
        || run.setup().settings().stream()
            .anyMatch(setting -> PW_PARAMETER.matcher(setting.name()).matches());
  }

  /**
   * The XML of pw.x names a dispersion correction as the input did, in one of several spellings.
   */
  private static String meant(Setting setting) {
    return setting.name().equals("vdw_corr")
        ? PW_SPELLINGS.getOrDefault(setting.value(), setting.value())
        : setting.shown();
  }

  public static List<Finding> warnings(List<NamedRun> runs) {
    var warnings = new ArrayList<>(differences(runs));
    List<NamedRun> listed = runs.stream().filter(run -> run.run().filling() != null).toList();
    if (listed.size() < runs.size()) {
      warnings.add(
          Finding.note(
                  Finding.Code.GAP_UNKNOWN,
                  "no output lists the bands, so the gap is unknown and a metal could pass for an"
                      + " insulator.",
                  "Check the gap in the code's own files.")
              .about(
                  runs.stream()
                      .filter(run -> run.run().filling() == null)
                      .map(NamedRun::name)
                      .toList()));
    }
    String unknown =
        listed.stream()
            .filter(run -> run.filling().gap() == null)
            .map(NamedRun::name)
            .collect(Collectors.joining(", "));
    if (!unknown.isEmpty()) {
      warnings.add(
          Finding.warning(
              Finding.Code.GAP_UNKNOWN,
              "No empty band was computed in "
                  + unknown
                  + ", so the gap is unknown and a metal could pass for an insulator.",
              "Raise the number of bands by a few."));
    }
    listed.stream()
        .filter(run -> run.filling().smearing() > SMEARED)
        .forEach(
            run ->
                warnings.add(
                    Finding.warning(
                            Finding.Code.PARTIAL_OCCUPATION,
                            String.format(
                                Locale.ROOT,
                                "its smearing moves an occupation by %.3f, so its density is not"
                                    + " quite an insulator's.",
                                run.filling().smearing()),
                            "Rerun it with less smearing, or none.")
                        .about(run.name())));
    warnings.addAll(remarks(runs));
    return warnings;
  }

  /** The runs' own remarks, with one finding for all runs that share one. */
  private static List<Finding> remarks(List<NamedRun> runs) {
    var names = new LinkedHashMap<Finding, List<String>>();
    for (NamedRun run : runs) {
      run.run()
          .remarks()
          .forEach(
              remark -> names.computeIfAbsent(remark, key -> new ArrayList<>()).add(run.name()));
    }
    return names.entrySet().stream()
        .map(remark -> remark.getKey().about(remark.getValue()))
        .toList();
  }

  private static void differ(
      List<NamedRun> runs, String what, Function<NamedRun, String> value, List<Finding> warnings) {
    NamedRun first = runs.get(0);
    runs.stream()
        .filter(run -> !value.apply(run).equals(value.apply(first)))
        .findFirst()
        .ifPresent(
            other ->
                warnings.add(
                    Finding.warning(
                        Finding.Code.DIFFERENT_SETTINGS,
                        "Runs "
                            + first.name()
                            + " and "
                            + other.name()
                            + " differ in "
                            + what
                            + ": "
                            + value.apply(first)
                            + " against "
                            + value.apply(other)
                            + ".",
                        "Use the same settings in every run, or the result includes their"
                            + " difference.")));
  }

  private static Map<String, Long> valences(NamedRun run) {
    return IntStream.range(0, run.structure().size())
        .mapToObj(
            i ->
                String.format(
                    Locale.ROOT,
                    "%s %.3f",
                    run.structure().atoms().get(i).element(),
                    run.run().valences().get(i)))
        .collect(Collectors.groupingBy(kind -> kind, TreeMap::new, Collectors.counting()));
  }

  private static Finding error(NamedRun a, NamedRun b, String what, String how, String remedy) {
    return Finding.error(
        Finding.Code.INCOMPATIBLE,
        "Runs " + a.name() + " and " + b.name() + " differ in " + what + ": " + how + ".",
        remedy);
  }
}
