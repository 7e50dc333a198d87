package org.berrywatch.dft;

import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Something that a user should know about a chain, with what to do about it.
 *
 * @param where the place in the chain and the zone, for findings about gauge stability
 */
public record Finding(
    Code code, Severity severity, String message, String remedy, @Nullable Place where) {
  public static Finding error(Code code, String message, String remedy) {
    return new Finding(code, Severity.ERROR, message, remedy, null);
  }

  public static Finding warning(Code code, String message, String remedy) {
    return new Finding(code, Severity.WARNING, message, remedy, null);
  }

  public static Finding note(Code code, String message, String remedy) {
    return new Finding(code, Severity.NOTE, message, remedy, null);
  }

  /** The same finding, said of the named run. */
  public Finding about(String run) {
    return new Finding(code, severity, "Run " + run + ": " + message, remedy, where);
  }

  /** The kinds of finding. Their printed names are part of the output contract. */
  public enum Code {
    LOW_OVERLAP_ACROSS,
    LOW_OVERLAP_ALONG_K,
    EIGENPHASE_NEAR_PI,
    STRING_SLIP,
    INCOMPLETE,
    UNCONVERGED,
    METALLIC,
    INCOMPATIBLE,
    NO_WAVEFUNCTIONS,
    UNREADABLE,
    AMBIGUOUS_CHAIN,
    RE_PAIRED,
    NO_AUGMENTATION,
    GAP_UNKNOWN,
    LARGE_STEP,
    ENDS_REVERSED,
    DIFFERENT_SETTINGS,
    PARTIAL_OCCUPATION,
    SKIPPED_RUN,
    SLOW_KERNEL,
    STALLED,
    PURGED,
    COMPUTATION_FAILED,
    ROOT_UNAVAILABLE,
    DISK_FULL,
    REMEDY_READY,
    REMEDY_UNAVAILABLE,
    TEST;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  /** An error decides the chain's status; the others accompany it. */
  public enum Severity {
    ERROR,
    WARNING,
    NOTE;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /**
   * Where the gauge is weak, and what mends it.
   *
   * @param segment the index of the segment, from 0 at the nonpolar end
   * @param axis the reciprocal axis from 0; none for a link across, which has no direction in the
   *     zone
   * @param addStructures how many structures to add in the segment; 0 if the mesh is at fault
   */
  public record Place(
      int segment, @Nullable Integer axis, List<Double> kPoint, String spin, int addStructures) {}
}
