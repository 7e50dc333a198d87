package org.berrywatch.compute.path;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Augmentation;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.RunEvidence;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.flux.BerryFlux;
import org.berrywatch.linalg.Kernel;
import org.berrywatch.states.MeshRun;

/**
 * Puts a chain's runs on the mesh with their augmentation. The term can be a quarter of P, so a
 * chain goes without it only if the user says so, or if its states are orthonormal as they are.
 *
 * @param wanted false if the user turned the term off
 * @param errors how far each run's states are from orthonormal, where that was measured
 * @param findings until the runs are {@link #checked}, the refusal for each that lacks its data
 */
public record AugmentedRuns(
    List<MeshRun> runs, boolean wanted, Map<String, Double> errors, List<Finding> findings) {
  /** No imprecision of the tables makes states this far from orthonormal. */
  private static final double GROSS = 0.05;

  /** Above the rounding of single precision, and far below what any ultrasoft state misses by. */
  private static final double ORTHONORMAL = 1e-4;

  public static AugmentedRuns of(
      List<NamedRun> runs, List<Vector3> origins, boolean wanted, Kernel kernel) {
    var placed = new ArrayList<MeshRun>();
    var lacking = new ArrayList<Finding>();
    for (int s = 0; s < runs.size(); s++) {
      NamedRun run = runs.get(s);
      Augmentation augmentation = run.augmentation(wanted);
      if (wanted && augmentation instanceof Augmentation.Unavailable) {
        augmentation = borrowed(run, runs).orElse(augmentation);
      }
      if (augmentation instanceof Augmentation.Unavailable missing) {
        lacking.add(lacksTerm(run.name(), missing.reason() + ".", missing.remedy()));
      }
      placed.add(
          MeshRun.of(run.name(), run.run(), run.unfolding(), origins.get(s), augmentation, kernel));
    }
    return new AugmentedRuns(placed, wanted, Map.of(), lacking);
  }

  /**
   * Another run's data of the same names and sums, for a run that lacks its own. Where it has no
   * sums, only the self-check shows whether they are the ones that it used.
   */
  private static Optional<Augmentation> borrowed(NamedRun run, List<NamedRun> runs) {
    return runs.stream()
        .filter(other -> other.setup().cutoff() == run.setup().cutoff())
        .filter(other -> other.settings().hasSpinOrbit() == run.settings().hasSpinOrbit())
        .filter(other -> other.settings().mayHavePotentialsOf(run.settings()))
        .map(other -> other.augmentation(true))
        .filter(Augmentation.Spheres.class::isInstance)
        .findFirst();
  }

  /**
   * Makes the self-check: under their own augmentation, a run's states are orthonormal.
   *
   * @throws RunProblem if it fails, or if a term that is wanted and needed cannot be had
   */
  public AugmentedRuns checked(BerryFlux flux) {
    var measured = new HashMap<String, Double>();
    var failed = new ArrayList<MeshRun>();
    for (MeshRun run : runs) {
      if (run.metric() != null) {
        double error = flux.orthonormalityError(run);
        measured.put(run.name(), Double.isFinite(error) ? error : Double.MAX_VALUE);
        if (!(error < run.metric().tolerance())) {
          failed.add(run);
        }
      }
    }
    var lacking = new ArrayList<>(findings);
    for (MeshRun run : failed) {
      double error = Objects.requireNonNull(measured.get(run.name()));
      double allowed = Objects.requireNonNull(run.metric()).tolerance();
      // Where another run passes, the data were read rightly, and a smaller failure is telling.
      if (error > Math.max(3 * allowed, failed.size() < measured.size() ? 0 : GROSS)) {
        throw new RunProblem(foreignStates(failure(error, allowed)).about(run.name()));
      }
      lacking.add(
          lacksTerm(
              run.name(),
              failure(error, allowed) + "those data are not the run's or were misread.",
              "Check that the pseudopotential data beside the run are the ones that it used."));
    }
    if (lacking.isEmpty()) {
      return new AugmentedRuns(runs, wanted, measured, List.of());
    }
    List<MeshRun> bare = runs.stream().map(MeshRun::withoutMetric).toList();
    List<MeshRun> pseudo = bare.stream().filter(run -> !run.normConserving()).toList();
    if (wanted && !pseudo.stream().allMatch(run -> flux.orthonormalityError(run) < ORTHONORMAL)) {
      throw new RunProblem(refusal(lacking.get(0)));
    }
    var remarks = new ArrayList<>(List.of(wanted ? needless(lacking.get(0)) : declined()));
    List<String> unproven =
        pseudo.stream().filter(AugmentedRuns::hasManyFiles).map(MeshRun::name).toList();
    if (!unproven.isEmpty()) {
      remarks.add(unverified().about(unproven));
    }
    return new AugmentedRuns(bare, wanted, measured, remarks);
  }

  /** One file for all k-points is tied to its run by its header. */
  private static boolean hasManyFiles(MeshRun run) {
    int last = run.sampling().points().size() - 1;
    return !run.wavefunctions().file(0, 0).equals(run.wavefunctions().file(0, last));
  }

  /** The smallest singular value between two runs at the first node, without the augmentation. */
  static double overlap(List<NamedRun> pair, List<Vector3> origins, BerryFlux flux) {
    List<MeshRun> placed = of(pair, origins, false, flux.kernel()).runs;
    return flux.overlapAcross(placed.get(0), placed.get(1));
  }

  /** Whether no run lacks a term that it needs. */
  public boolean isWhole() {
    return runs.stream().allMatch(run -> run.normConserving() || run.metric() != null);
  }

  public boolean used() {
    return runs.stream().anyMatch(run -> run.metric() != null);
  }

  private static String failure(double error, double allowed) {
    return String.format(
        Locale.ROOT,
        "with its pseudopotential data, its states are %.2g from orthonormal (%.2g is allowed), so"
            + " ",
        error,
        allowed);
  }

  private static Finding lacksTerm(String run, String reason, String remedy) {
    return Finding.error(Finding.Code.NO_AUGMENTATION, reason, remedy).about(run);
  }

  private static Finding refusal(Finding lack) {
    String cost = " Without the ultrasoft or PAW term, P can be off by a quarter.";
    return Finding.error(lack.code(), lack.message() + cost, lack.remedy());
  }

  private static Finding declined() {
    return Finding.warning(
        Finding.Code.NO_AUGMENTATION,
        "The ultrasoft or PAW term was turned off, and without it P can be off by a quarter.",
        "Leave out --no-augment before you quote the number.");
  }

  private static Finding needless(Finding lack) {
    return Finding.note(
        lack.code(),
        lack.message() + " The states are orthonormal as they are, so they need no term.",
        "Nothing needs to be done.");
  }

  private static Finding foreignStates(String failure) {
    return Finding.error(
        Finding.Code.NO_WAVEFUNCTIONS,
        failure + "they belong to other atomic positions, or those data are not the run's.",
        "Rerun it so that it writes its wavefunctions, and keep the pseudopotential data that it"
            + " used beside it.");
  }

  private static Finding unverified() {
    return RunEvidence.unverified(
        "without the augmentation, nothing shows that every wavefunction file is this run's. One"
            + " from a neighbouring run can change P by any amount.",
        "Copy .save folders whole, and never one over another.");
  }
}
