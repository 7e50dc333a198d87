package org.berrywatch.chain;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Augmentation;
import org.berrywatch.dft.AugmentedMetric;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.MeshRun;
import org.berrywatch.flux.BerryFlux;
import org.berrywatch.linalg.Kernel;

/**
 * Puts a chain's runs on the mesh, with their augmentation if every run's data passes the
 * self-check. The term is used in all runs or in none, since its errors cancel in part between the
 * ends.
 *
 * @param errors how far each run's states are from orthonormal, where that was measured
 */
record Augmenting(List<MeshRun> runs, Map<String, Double> errors, List<Finding> findings) {
  private static final String COST =
      " The result lacks the augmentation term, which is typically 0.5 to 2 % of it.";

  static Augmenting of(List<NamedRun> runs, List<Vector3> origins, boolean wanted, Kernel kernel) {
    var placed = new ArrayList<MeshRun>();
    var findings = new ArrayList<Finding>();
    for (int s = 0; s < runs.size(); s++) {
      NamedRun run = runs.get(s);
      Augmentation augmentation = run.run().augmentation().read(wanted && findings.isEmpty());
      if (augmentation instanceof Augmentation.Unavailable missing && findings.isEmpty()) {
        findings.add(
            Finding.warning(
                    Finding.Code.NO_AUGMENTATION, missing.reason() + "." + COST, missing.remedy())
                .about(run.name()));
      }
      placed.add(
          MeshRun.of(
              run.name(),
              run.run(),
              run.unfolding(),
              run.filling().occupied(),
              origins.get(s),
              augmentation,
              kernel));
    }
    return new Augmenting(placed, Map.of(), findings).consistent();
  }

  Augmenting checked(BerryFlux flux) {
    var measured = new HashMap<String, Double>();
    var all = new ArrayList<>(findings);
    for (MeshRun run : runs) {
      AugmentedMetric metric = run.metric();
      if (metric != null) {
        double error = flux.orthonormalityError(run);
        measured.put(run.name(), Double.isFinite(error) ? error : Double.MAX_VALUE);
        if (!(error < metric.tolerance())) {
          all.add(
              Finding.warning(
                      Finding.Code.NO_AUGMENTATION,
                      String.format(
                              Locale.ROOT,
                              "with its pseudopotential data, its states are %.2g from orthonormal"
                                  + " (%.2g is allowed), so those data are not the run's or were"
                                  + " misread.",
                              error,
                              metric.tolerance())
                          + COST,
                      "Check that the pseudopotential files or POTCAR beside the run are the ones"
                          + " that it used.")
                  .about(run.name()));
        }
      }
    }
    return new Augmenting(runs, measured, all).consistent();
  }

  private Augmenting consistent() {
    return findings.isEmpty()
        ? this
        : new Augmenting(runs.stream().map(MeshRun::withoutMetric).toList(), errors, findings);
  }

  boolean used() {
    return runs.stream().anyMatch(run -> run.metric() != null);
  }
}
