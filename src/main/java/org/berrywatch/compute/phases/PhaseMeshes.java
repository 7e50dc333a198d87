package org.berrywatch.compute.phases;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.berrywatch.compute.path.Compatibility;
import org.berrywatch.compute.path.Compatibility.Difference;
import org.berrywatch.compute.path.NamedRun;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.KPoints;
import org.berrywatch.dft.PrintedPhase;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunEvidence;
import org.berrywatch.dft.RunProblem;
import org.jspecify.annotations.Nullable;

/**
 * The k-points behind a chain's printed phases. A long path can do with meshes that differ. In a
 * response their errors are as large as the change, and cancel only if the meshes are the same.
 */
public record PhaseMeshes(List<NamedRun> runs) {
  /** Throws a {@link RunProblem} if two runs of a response are known to have other k-points. */
  public void requireShared() {
    Optional<Difference> found = difference();
    if (found.isPresent()) {
      throw new RunProblem(noResponse(found.get()));
    }
  }

  private Optional<Difference> difference() {
    for (int axis : List.of(0, 1, 2)) {
      String what = "their Berry phase along " + Lattice.axisName(axis);
      Optional<Difference> found =
          difference(what, run -> run.phase(axis).map(PrintedPhase::kpoints).orElse(null));
      if (found.isPresent()) {
        return found;
      }
    }
    return difference("their self-consistent run", Run::kpoints);
  }

  private Optional<Difference> difference(String what, Function<Run, @Nullable KPoints> of) {
    NamedRun first = null;
    for (NamedRun run : runs) {
      KPoints own = of.apply(run.run());
      KPoints shared = first == null ? null : of.apply(first.run());
      if (first == null || shared == null) {
        first = run;
      } else if (own != null && !own.sameAs(shared)) {
        return Optional.of(
            Difference.of(first, run, "the k-mesh of " + what, shared.words(), own.words()));
      }
    }
    return Optional.empty();
  }

  /** A note for a response, on the runs whose outputs do not show their mesh. */
  public Optional<Finding> unseen() {
    List<String> names =
        Compatibility.names(runs, run -> run.phases().stream().anyMatch(p -> p.kpoints() == null));
    String message =
        "no output shows the k-mesh, and the response is right only if all runs share one.";
    Finding note = RunEvidence.unverified(message, "Check that they have one mesh and one shift.");
    return names.isEmpty() ? Optional.empty() : Optional.of(note.about(names));
  }

  /**
   * The mesh of all runs, if they tell it and share it. Where each axis has a step of its own,
   * whose strings replace the mesh along that axis, it is the mesh across the strings.
   */
  public Optional<KMesh> shared() {
    List<KMesh> meshes = runs.stream().flatMap(run -> mesh(run.run()).stream()).toList();
    return meshes.size() == runs.size()
            && meshes.stream().allMatch(meshes.get(0)::sameAs)
            && difference().isEmpty()
        ? Optional.of(meshes.get(0))
        : Optional.empty();
  }

  private static Optional<KMesh> mesh(Run run) {
    List<PrintedPhase> phases = run.phases();
    if (phases.isEmpty() || phases.stream().anyMatch(phase -> meshOf(phase).isEmpty())) {
      return Optional.empty();
    }
    int[] divisions = new int[3];
    double[] offsets = new double[3];
    for (int axis : List.of(0, 1, 2)) {
      List<KMesh> across =
          phases.stream()
              .filter(phase -> phase.axis() != axis || phases.size() == 1)
              .map(phase -> meshOf(phase).orElseThrow())
              .toList();
      divisions[axis] = across.get(0).divisions(axis);
      offsets[axis] = across.get(0).offset().get(axis);
      for (KMesh other : across) {
        if (other.divisions(axis) != divisions[axis]
            || Math.abs(other.offset().get(axis) - offsets[axis]) > 1e-2) {
          return Optional.empty();
        }
      }
    }
    return (double) divisions[0] * divisions[1] * divisions[2] > KMesh.MAX_POINTS
        ? Optional.empty()
        : Optional.of(
            new KMesh(divisions[0], divisions[1], divisions[2], Vector3.from(offsets, 0)));
  }

  private static Optional<KMesh> meshOf(PrintedPhase phase) {
    return Optional.ofNullable(phase.kpoints()).map(KPoints::mesh);
  }

  /** The sentence on the mesh that ends the methods paragraph; empty without a shared mesh. */
  public String inWords() {
    KMesh mesh = shared().orElse(null);
    if (mesh == null) {
      return "";
    }
    Run last = runs.get(runs.size() - 1).run();
    String strings =
        last.phases().stream()
            .sorted(Comparator.comparingInt(PrintedPhase::axis))
            .filter(phase -> phase.points() > 0 && phase.points() != mesh.divisions(phase.axis()))
            .map(phase -> phase.points() + " points along " + Lattice.axisName(phase.axis()))
            .collect(Collectors.joining(", "));
    return " The k-point mesh was "
        + (mesh.n1() + "×" + mesh.n2() + "×" + mesh.n3())
        + (mesh.offset().norm() == 0
            ? ", centred on Γ"
            : ", shifted by " + mesh.offset() + " steps")
        + (strings.isEmpty() ? "." : ", with strings of " + strings + ".");
  }

  private static Finding noResponse(Difference unlike) {
    return Finding.error(
        Finding.Code.DIFFERENT_SETTINGS,
        Compatibility.inWords(List.of(unlike))
            + " That can change P as much as so small a step does.",
        Compatibility.SHARE_A_MESH);
  }
}
