package org.berrywatch.compute.phases;

import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import org.berrywatch.compute.path.SettingsDescription;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.FixedDensity;
import org.berrywatch.dft.PotentialNames;
import org.berrywatch.dft.Printout;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Setting;

/** Compares and merges the settings of two steps on one structure. */
record StepSettings(Printout berry, Printout other) {
  /** A text output and an XML file of pw.x have other names for some settings. */
  private boolean sameForm() {
    return berry.started().isPresent() == other.started().isPresent();
  }

  /** Throws a {@link RunProblem} if the two steps solved different Hamiltonians. */
  void requireSame() {
    Optional<String> how = difference();
    if (how.isPresent()) {
      throw new RunProblem(
          Finding.Code.DIFFERENT_SETTINGS,
          "its steps %s and %s differ in %s".formatted(berry.source(), other.source(), how.get()),
          "Repeat the Berry step with the settings and potentials of the self-consistent run.");
    }
  }

  private Optional<String> difference() {
    Run.Setup one = berry.run().setup();
    Run.Setup two = other.run().setup();
    if (Math.abs(one.cutoff() - two.cutoff()) >= 0.1) {
      return Optional.of(
          String.format(
              Locale.ROOT, "cutoff: %.1f eV against %.1f eV.", one.cutoff(), two.cutoff()));
    }
    var files = new TreeSet<>(one.pseudopotentials().values());
    var otherFiles = new TreeSet<>(two.pseudopotentials().values());
    if (sameForm() && !PotentialNames.same(files, otherFiles)) {
      return Optional.of("pseudopotential files: " + files + " against " + otherFiles + ".");
    }
    return FixedDensity.unlikeTerm(one, two, sameForm())
        .map(name -> name + ": " + FixedDensity.bothValues(one, two, name) + ".");
  }

  /**
   * The settings of both, where the other step is the self-consistent run behind the Berry step.
   * That run made the density and the energy, so its values stand where the two differ.
   */
  Run.Setup merged() {
    Run.Setup step = berry.run().setup();
    Run.Setup behind = other.run().setup();
    Map<String, String> terms = new TreeMap<>(step.hamiltonian());
    for (Setting setting : behind.settings()) {
      if (sameForm()
          || terms.containsKey(setting.name())
          || step.about(setting.topic()).isEmpty()) {
        terms.put(setting.name(), setting.value());
      }
    }
    Map<String, String> files = step.pseudopotentials();
    boolean borrows =
        step.checksums().isEmpty()
            && new SettingsDescription(step)
                .potentialNames()
                .equals(new SettingsDescription(behind).potentialNames());
    return new Run.Setup(
            step.code(), step.version(), behind.functional(), step.cutoff(), files, terms)
        .withChecksums(borrows ? behind.checksums() : step.checksums());
  }
}
