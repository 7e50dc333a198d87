package org.berrywatch.dft;

import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** What all codes ask of states that were computed at the density of an earlier run. */
public final class FixedDensity {
  /** The remark on states whose self-consistent run was not found. */
  public static final Finding UNSEEN =
      RunEvidence.unverified(
          "no output shows that the run behind this fixed density converged.",
          "Keep that run's output in the same folder. For VASP, make CHGCAR a link to the one in"
              + " that run's folder.");

  /** These act on the density or the energy, and a step at fixed density may leave them out. */
  private static final Set<Setting.Topic> FREE =
      EnumSet.of(Setting.Topic.SMEARING, Setting.Topic.DISPERSION);

  /** Every output shows these, so one that lacks such a setting ran without it. */
  private static final Set<Setting.Topic> ALWAYS_SHOWN =
      EnumSet.of(
          Setting.Topic.FUNCTIONAL,
          Setting.Topic.HUBBARD,
          Setting.Topic.SPIN_ORBIT,
          Setting.Topic.FIELD);

  /** In eV, above the rounding of a printed cutoff. */
  private static final double SAME_CUTOFF = 0.1;

  private FixedDensity() {}

  /**
   * Throws unless the density in {@code source} was made with the step's settings. Both must have
   * been read from the same kind of file, since each kind has its own names for them.
   */
  public static void requireSameSettings(Run.Setup step, Run.Setup made, Path source) {
    Optional<String> what = difference(step, made);
    if (what.isPresent()) {
      throw otherSettings(what.get(), source);
    }
  }

  private static Optional<String> difference(Run.Setup step, Run.Setup made) {
    boolean known = step.cutoff() > 0 && made.cutoff() > 0;
    if (known && Math.abs(step.cutoff() - made.cutoff()) >= SAME_CUTOFF) {
      return Optional.of(
          String.format(
              Locale.ROOT, "cutoff, %.1f eV against %.1f eV", made.cutoff(), step.cutoff()));
    }
    var own = new TreeSet<>(step.pseudopotentials().values());
    var theirs = new TreeSet<>(made.pseudopotentials().values());
    if (!own.isEmpty() && !theirs.isEmpty() && !PotentialNames.same(own, theirs)) {
      return Optional.of("set of pseudopotentials, " + theirs + " against " + own);
    }
    return unlikeTerm(made, step, true).map(name -> name + ", " + bothValues(made, step, name));
  }

  /**
   * The first term of the Hamiltonian that a step and the run behind its density have to share, and
   * do not.
   *
   * @param sameForm whether both were read from one kind of file. Otherwise a term that one lacks
   *     may only have another name there
   */
  public static Optional<String> unlikeTerm(Run.Setup one, Run.Setup two, boolean sameForm) {
    var terms = new TreeMap<>(one.hamiltonian());
    terms.putAll(two.hamiltonian());
    for (Setting term : Setting.all(terms)) {
      String name = term.name();
      boolean inBoth = one.hamiltonian().containsKey(name) && two.hamiltonian().containsKey(name);
      if ((inBoth || (sameForm && ALWAYS_SHOWN.contains(term.topic())))
          && !FREE.contains(term.topic())
          && !shown(one, name).equals(shown(two, name))) {
        return Optional.of(name);
      }
    }
    return Optional.empty();
  }

  /** Such as "4 eV against none". */
  public static String bothValues(Run.Setup one, Run.Setup two, String name) {
    return shown(one, name) + " against " + shown(two, name);
  }

  private static String shown(Run.Setup setup, String name) {
    String value = setup.hamiltonian().get(name);
    return value == null ? "none" : Setting.of(name, value).shown();
  }

  private static RunProblem otherSettings(String what, Path source) {
    return new RunProblem(
        Finding.Code.DIFFERENT_SETTINGS,
        "its fixed density was made with another %s; see %s.".formatted(what, source),
        "Make a self-consistent run with this step's settings.");
  }
}
