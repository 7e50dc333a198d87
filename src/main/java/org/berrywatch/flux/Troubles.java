package org.berrywatch.flux;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.KMesh;

/**
 * Tells each trouble of a gauge once. A step that is too long, or a mesh that is too coarse, fails
 * several tests on several axes, and one remedy mends them all.
 */
public final class Troubles {
  /** The most structures come first, and then the codes, whose order leads from cause to effect. */
  private static final Comparator<Finding> CAUSE_FIRST =
      Comparator.comparingInt((Finding failed) -> -place(failed).addStructures())
          .thenComparing(Finding::code);

  private Troubles() {}

  /**
   * One error for each segment that needs more structures, and one for the mesh. A place holds only
   * one axis, so each further axis that must be denser gets a note, which remedies read too.
   */
  public static List<Finding> once(List<Finding> failedTests, KMesh mesh) {
    var bySegment = new TreeMap<Integer, List<Finding>>();
    var byAxis = new TreeMap<Integer, Finding>();
    var ofMesh = new ArrayList<Finding>();
    for (Finding failed : failedTests.stream().sorted(CAUSE_FIRST).toList()) {
      Finding.Place place = place(failed);
      if (place.addStructures() > 0) {
        bySegment.computeIfAbsent(place.segment(), s -> new ArrayList<>()).add(failed);
      } else {
        byAxis.putIfAbsent(Objects.requireNonNull(place.axis()), failed);
        ofMesh.add(failed);
      }
    }
    var told = new ArrayList<Finding>();
    bySegment.values().forEach(alike -> told.add(asOne(alike, alike.get(0).remedy())));
    if (!ofMesh.isEmpty()) {
      told.add(asOne(ofMesh, denserMesh(mesh, byAxis.keySet())));
      byAxis.remove(Objects.requireNonNull(place(ofMesh.get(0)).axis()));
      byAxis.values().forEach(failed -> told.add(furtherAxis(failed)));
    }
    return Collections.unmodifiableList(told);
  }

  private static Finding.Place place(Finding failed) {
    return Objects.requireNonNull(failed.where());
  }

  private static Finding asOne(List<Finding> alike, String remedy) {
    Finding cause = alike.get(0);
    String effects =
        alike.stream()
            .map(Finding::code)
            .filter(code -> code != cause.code())
            .distinct()
            .map(Finding.Code::toString)
            .collect(Collectors.joining(" and "));
    String detail = effects.isEmpty() ? "" : " The same trouble shows as " + effects + ".";
    return new Finding(
        cause.code(), cause.severity(), cause.message(), remedy + detail, cause.where());
  }

  /** The note for an axis that another finding's remedy makes denser too. */
  public static Finding furtherAxis(Finding failed) {
    String axis = Lattice.axisName(Objects.requireNonNull(place(failed).axis()));
    String remedy = "That is why the new mesh is denser along " + axis + " too.";
    return new Finding(
        failed.code(), Finding.Severity.NOTE, failed.message(), remedy, failed.where());
  }

  static String denserMesh(KMesh mesh, Set<Integer> axes) {
    return """
    Rerun the whole chain on a mesh that is denser along %s, such as %s. More structures \
    will not help. If it stays weak, the gap is closing there.\
    """
        .formatted(
            axes.stream().map(Lattice::axisName).collect(Collectors.joining(", ")),
            mesh.doubled(axes));
  }
}
