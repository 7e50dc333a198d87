package org.berrywatch.compute.path;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.berrywatch.chain.Meaning;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.PrintedPhase;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Setting;

/** Whether runs can be compared at all, and whether their settings differ where that matters. */
public final class Compatibility {
  /** The part of an electron that smearing must move to matter. */
  private static final double SMEARED = 0.01;

  public static final String SHARE_A_MESH =
      "Rerun one of them, so that all runs share a mesh and its shift.";

  private Compatibility() {}

  public static List<Finding> errors(NamedRun a, NamedRun b) {
    if (!a.structure().formula().equals(b.structure().formula())) {
      return List.of(Mismatch.ATOMS.of(a, b, run -> run.structure().formula()));
    }
    var errors = new ArrayList<Finding>();
    Run one = a.run();
    Run other = b.run();
    // What the outputs of one of the runs do not say cannot disagree.
    if (!one.valences().isEmpty()
        && !other.valences().isEmpty()
        && !valences(a).equals(valences(b))) {
      errors.add(Mismatch.VALENCES.of(a, b, Compatibility::valences));
    } else if ((one.spin() != null && other.spin() != null && one.spin() != other.spin())
        || (a.hasStates()
            && one.states().spin().axes().distance(other.states().spin().axes()) > 1e-6)) {
      errors.add(Mismatch.SPIN.of(a, b, run -> String.valueOf(run.run().spin())));
    } else if (one.filling() != null
        && other.filling() != null
        && !a.filling().occupied().equals(b.filling().occupied())) {
      errors.add(Mismatch.BANDS.of(a, b, run -> run.filling().occupied()));
    }
    // Printed phases need no common mesh.
    if (a.hasStates() && !a.unfolding().mesh().sameAs(b.unfolding().mesh())) {
      errors.add(Mismatch.MESH.of(a, b, run -> run.unfolding().mesh()));
    }
    if (!a.setup().code().equals(b.setup().code())) {
      errors.add(Mismatch.CODE.of(a, b, run -> run.setup().code()));
    }
    return errors;
  }

  /** How many atoms there are of each element and valence. */
  private static Map<String, Integer> valences(NamedRun run) {
    var counts = new TreeMap<String, Integer>();
    List<String> elements = run.structure().elements();
    for (int i = 0; i < elements.size(); i++) {
      String kind =
          String.format(Locale.ROOT, "%s %.3f", elements.get(i), run.run().valences().get(i));
      counts.merge(kind, 1, Integer::sum);
    }
    return counts;
  }

  /** What must hold between neighbours on the path. */
  public static List<Finding> stepErrors(NamedRun a, NamedRun b, boolean align) {
    var errors = new ArrayList<Finding>();
    Optional<String> cells = a.structure().lattice().settingMismatch(b.structure().lattice());
    cells.ifPresent(how -> errors.add(Mismatch.CELL.of(a, b, how)));
    if (!align && !a.structure().elements().equals(b.structure().elements())) {
      errors.add(Mismatch.ATOM_ORDER.of(a, b, "alignment is off, so atoms are taken as listed"));
    }
    return errors;
  }

  /**
   * Throws a {@link RunProblem} if the number would include a change of settings. A response rests
   * on every run. Any other number rests on the ends, since the runs between them only choose the
   * branch. A spontaneous one rests on the polar end alone, since it gets that name only if the
   * phase of the start is the one that symmetry dictates.
   */
  public static void requireSameSettings(List<NamedRun> runs, Meaning meaning, boolean response) {
    if (meaning == Meaning.SPONTANEOUS && !response) {
      return;
    }
    List<NamedRun> counted = response ? runs : ends(runs);
    var unlike = new ArrayList<>(differences(counted));
    unlike.addAll(unlikeStrings(counted));
    if (!unlike.isEmpty()) {
      throw new RunProblem(refusal(unlike));
    }
  }

  private static List<NamedRun> ends(List<NamedRun> runs) {
    return List.of(runs.get(0), runs.get(runs.size() - 1));
  }

  /** A setting of which two runs, named by {@code pair}, have other values. */
  public record Difference(String pair, String what, Object one, Object other) {
    public static Difference of(NamedRun a, NamedRun b, String what, Object one, Object other) {
      return new Difference(a.name() + " and " + b.name(), what, one, other);
    }

    String inWords() {
      return what + ": " + one + " against " + other;
    }
  }

  /** The error of coarse strings cancels between printed phases only if theirs are alike. */
  private static List<Difference> unlikeStrings(List<NamedRun> runs) {
    var found = new ArrayList<Difference>();
    for (int axis : List.of(0, 1, 2)) {
      Function<NamedRun, Object> points =
          run -> run.run().phase(axis).map(PrintedPhase::points).orElse(0);
      List<NamedRun> telling =
          runs.stream().filter(run -> !run.hasStates() && !points.apply(run).equals(0)).toList();
      differ(telling, "the k-points on each string along " + Lattice.axisName(axis), points)
          .ifPresent(found::add);
    }
    return found;
  }

  /** Where the runs' settings differ. Their energies cannot be compared then. */
  public static List<Difference> differences(List<NamedRun> runs) {
    var found = new ArrayList<Difference>();
    differ(runs, "cutoff", run -> String.format(Locale.ROOT, "%.1f eV", run.setup().cutoff()))
        .ifPresent(found::add);
    boolean smeared = runs.stream().anyMatch(Compatibility::isSmeared);
    var terms = new TreeSet<String>();
    runs.stream()
        .flatMap(run -> run.setup().settings().stream())
        .filter(setting -> smeared || setting.topic() != Setting.Topic.SMEARING)
        .filter(setting -> found.isEmpty() || !SettingsDescription.followsCutoff(setting))
        .forEach(setting -> terms.add(setting.name()));
    for (String term : terms) {
      List<NamedRun> telling =
          runs.stream().filter(run -> run.settings().shows(term, run.hasStates())).toList();
      differ(telling, term, run -> run.settings().valueOf(term)).ifPresent(found::add);
    }
    List<String> known =
        runs.stream().flatMap(run -> run.setup().pseudopotentials().values().stream()).toList();
    differ(runs, "pseudopotential files", run -> potentials(run, known)).ifPresent(found::add);
    return found;
  }

  /**
   * A file that is missing from a run is known there by its name alone, and is taken for the file
   * of that name in another run.
   */
  private static Set<String> potentials(NamedRun run, List<String> known) {
    var files = new TreeSet<String>();
    for (String file : run.setup().pseudopotentials().values()) {
      files.add(
          known.stream().filter(full -> full.startsWith(file + " ")).findFirst().orElse(file));
    }
    return files;
  }

  private static Optional<Difference> differ(
      List<NamedRun> runs, String what, Function<NamedRun, Object> value) {
    return runs.stream()
        .filter(run -> !value.apply(run).equals(value.apply(runs.get(0))))
        .findFirst()
        .map(
            run ->
                Difference.of(runs.get(0), run, what, value.apply(runs.get(0)), value.apply(run)));
  }

  private static boolean isSmeared(NamedRun run) {
    return run.run().filling() != null && run.filling().smearing() > SMEARED;
  }

  /** The remarks on runs that {@link #requireSameSettings} lets pass. */
  public static List<Finding> warnings(List<NamedRun> runs) {
    var warnings = new ArrayList<Finding>();
    var unlike = new ArrayList<>(differences(runs));
    unlike.addAll(unlikeStrings(ends(runs)));
    if (!unlike.isEmpty()) {
      warnings.add(harmless(unlike));
    }
    List<String> noBands = names(runs, run -> run.filling() == null);
    if (!noBands.isEmpty()) {
      warnings.add(noBandsListed().about(noBands));
    }
    List<String> noGap = names(runs, run -> run.filling() != null && run.filling().gap() == null);
    if (!noGap.isEmpty()) {
      warnings.add(noEmptyBand(noGap));
    }
    runs.stream().filter(Compatibility::isSmeared).forEach(run -> warnings.add(smeared(run)));
    // Runs that have the same remark share one finding.
    var remarks = new LinkedHashSet<Finding>();
    runs.forEach(run -> remarks.addAll(run.run().remarks()));
    for (Finding remark : remarks) {
      warnings.add(remark.about(names(runs, run -> run.remarks().contains(remark))));
    }
    return warnings;
  }

  /** The names of the runs that pass a test. */
  public static List<String> names(List<NamedRun> runs, Predicate<Run> test) {
    return runs.stream().filter(run -> test.test(run.run())).map(NamedRun::name).toList();
  }

  /** The differences that keep two runs out of one chain. */
  private enum Mismatch {
    ATOMS("atoms", "Use the same atoms in every run, in a common supercell if need be."),
    VALENCES("valences", "Use the same pseudopotentials in every run."),
    SPIN("spin or its quantization axis", "Use the same spin settings in every run."),
    BANDS(
        "occupied bands",
        "Keep one magnetic state along the chain, by fixing the total moment in every run."),
    MESH("k-mesh", SHARE_A_MESH),
    CODE("code", "Make all runs of a chain with one code."),
    CELL(
        "cell setting",
        "Give both cells the same choice and order of axes. If the strain is real, add structures"
            + " between them."),
    ATOM_ORDER("atom order", "Leave out --no-align.");

    private final String what;
    private final String remedy;

    Mismatch(String what, String remedy) {
      this.what = what;
      this.remedy = remedy;
    }

    Finding of(NamedRun a, NamedRun b, Function<NamedRun, Object> value) {
      return of(a, b, value.apply(a) + " against " + value.apply(b));
    }

    Finding of(NamedRun a, NamedRun b, String how) {
      return Finding.error(Finding.Code.INCOMPATIBLE, differIn(a, b, what, how), remedy);
    }
  }

  private static String differIn(NamedRun a, NamedRun b, String what, String how) {
    return "Runs %s and %s differ in %s: %s.".formatted(a.name(), b.name(), what, how);
  }

  /** One sentence for each pair of runs. */
  public static String inWords(List<Difference> unlike) {
    var byPair = new LinkedHashMap<String, String>();
    unlike.forEach(one -> byPair.merge(one.pair(), one.inWords(), (a, b) -> a + "; " + b));
    return byPair.entrySet().stream()
        .map(pair -> "Runs %s differ in %s.".formatted(pair.getKey(), pair.getValue()))
        .collect(Collectors.joining(" "));
  }

  private static Finding refusal(List<Difference> unlike) {
    return Finding.error(
        Finding.Code.DIFFERENT_SETTINGS,
        inWords(unlike) + " The change of P would include the effect of that.",
        "Rerun one of them with the settings and potentials of the other.");
  }

  private static Finding harmless(List<Difference> unlike) {
    return Finding.note(
        Finding.Code.DIFFERENT_SETTINGS,
        inWords(unlike) + " The number is that of the last run's settings.",
        "Quote those settings. A well depth needs the same ones in every run.");
  }

  private static Finding noBandsListed() {
    return Finding.note(
        Finding.Code.GAP_UNKNOWN,
        "no output lists the bands, so the gap is unknown and a metal could pass for an insulator.",
        "Check the gap in the code's own files.");
  }

  private static Finding noEmptyBand(List<String> runs) {
    return Finding.warning(
        Finding.Code.GAP_UNKNOWN,
        "No empty band was computed in "
            + String.join(", ", runs)
            + ", so the gap is unknown and a metal could pass for an insulator.",
        "Raise the number of bands by a few.");
  }

  private static Finding smeared(NamedRun run) {
    String message =
        String.format(
            Locale.ROOT,
            "its smearing moves an occupation by %.3f, so its density is not quite an insulator's.",
            run.filling().smearing());
    return Finding.note(
            Finding.Code.PARTIAL_OCCUPATION, message, "Rerun it with less smearing, or none.")
        .about(run.name());
  }
}
