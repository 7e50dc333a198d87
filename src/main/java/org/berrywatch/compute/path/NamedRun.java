package org.berrywatch.compute.path;

import java.util.Map;
import java.util.Objects;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.Augmentation;
import org.berrywatch.dft.Electrostatics;
import org.berrywatch.dft.Filling;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Sampling;
import org.berrywatch.dft.Unfolding;
import org.berrywatch.discovery.Member;
import org.jspecify.annotations.Nullable;

/**
 * A member of a chain that has been read, and found to be no metal.
 *
 * @param onMesh how its states cover a whole mesh; none if only its printed phases are used
 * @param datasets the augmentation data that all runs of the chain share
 */
public record NamedRun(
    Member member,
    Run run,
    @Nullable Unfolding onMesh,
    Map<String, Augmentation.Dataset> datasets) {
  public String name() {
    return member.name();
  }

  public Structure structure() {
    return run.structure();
  }

  public Run.Setup setup() {
    return run.setup();
  }

  public SettingsDescription settings() {
    return new SettingsDescription(setup());
  }

  public boolean hasStates() {
    return onMesh != null;
  }

  public boolean inField() {
    return Electrostatics.of(setup()).field();
  }

  /** This method and those below it are only for a run with states. */
  Augmentation augmentation(boolean wanted) {
    Augmentation own = run.states().augmentation().read(wanted, datasets);
    return settings().hasSpinOrbit() && !(own instanceof Augmentation.NormConserving)
        ? Augmentation.SPIN_ORBIT
        : own;
  }

  public Unfolding unfolding() {
    return Objects.requireNonNull(onMesh);
  }

  public Sampling sampling() {
    return run.states().sampling();
  }

  Filling filling() {
    return Objects.requireNonNull(run.filling());
  }

  /** Throws if the states, all of which have been read by now, are not the run's. */
  public void confirm() {
    try {
      run.states().wavefunctions().confirm();
    } catch (RunProblem e) {
      throw new RunProblem(e.finding().about(name()));
    }
  }
}
