package org.berrywatch.flux;

import java.util.Locale;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.linalg.ComplexMatrix;
import org.berrywatch.states.AugmentedMetric;
import org.berrywatch.states.BlochStates;
import org.berrywatch.states.MeshRun;
import org.jspecify.annotations.Nullable;

/** The states at a node, with what several of their links share. */
final class NodeStates {
  /** An eigenvalue of the pseudo-overlap below this means that two bands are the same function. */
  private static final double DEPENDENT = 1e-4;

  private static final double NORM_CONSERVING_TOLERANCE = 1e-4;

  private final MeshRun run;
  private final BlochStates states;
  private final Workspace workspace;
  private @Nullable ComplexMatrix gram;
  private @Nullable ComplexMatrix loewdin;
  private @Nullable ComplexMatrix projections;

  NodeStates(MeshRun run, BlochStates states, Workspace workspace) {
    this.run = run;
    this.states = states;
    this.workspace = workspace;
  }

  BlochStates states() {
    return states;
  }

  MeshRun run() {
    return run;
  }

  private ComplexMatrix gram() {
    if (gram == null) {
      gram = workspace.gram(states);
    }
    return gram;
  }

  /** S^(−½), which makes the pseudo-wavefunctions orthonormal and turns them least. */
  ComplexMatrix loewdin() {
    if (loewdin == null) {
      loewdin = workspace.kernel().inverseSquareRoot(gram());
      if (!(loewdin.distanceFromIdentity() < 1 / Math.sqrt(DEPENDENT))) {
        throw new IllegalArgumentException(
            "its bands at k-point " + states.k() + " are not independent, so the file is damaged");
      }
    }
    return loewdin;
  }

  /** Takes S^(−½) from an earlier reading of the same states. */
  void reuse(ComplexMatrix known) {
    loewdin = known;
  }

  ComplexMatrix projections(AugmentedMetric metric) {
    if (projections == null) {
      projections = workspace.project(metric, states);
    }
    return projections;
  }

  /** The largest element of ⟨ψ_m|S|ψ_n⟩ − δ_mn. */
  double orthonormalityError() {
    AugmentedMetric metric = run.metric();
    if (metric == null) {
      return gram().distanceFromIdentity();
    }
    ComplexMatrix projected = projections(metric);
    ComplexMatrix term = metric.term(projected, projected, Vector3.ZERO, states.bands());
    return gram().plus(term).distanceFromIdentity();
  }

  /**
   * Throws if the states should be orthonormal and are not, and else says by how much they miss.
   */
  double requireOrthonormal() {
    AugmentedMetric metric = run.metric();
    // Wider than the check that admitted the metric, which saw one k-point only.
    double tolerance = metric == null ? NORM_CONSERVING_TOLERANCE : 3 * metric.tolerance();
    double error = metric != null || run.normConserving() ? orthonormalityError() : 0;
    if (!(error < tolerance)) {
      throw new IllegalArgumentException(
          String.format(
              Locale.ROOT,
              "its states at k-point %s are %.2g from orthonormal, so the file is damaged or"
                  + " belongs to another structure",
              states.k(),
              error));
    }
    return error;
  }
}
