package org.berrywatch.dft;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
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

  /** Whether it withholds the number only until a run has ended or a file has come. */
  public boolean awaitsFiles() {
    return code == Code.INCOMPLETE
        || (severity == Severity.ERROR && (code == Code.NEWER_INPUT || code == Code.UNVERIFIED));
  }

  /** The same finding, said of the named run. */
  public Finding about(String run) {
    return about(List.of(run));
  }

  public Finding about(List<String> runs) {
    return new Finding(
        code,
        severity,
        (runs.size() == 1 ? "Run " : "Runs ") + String.join(", ", runs) + ": " + message,
        remedy,
        where);
  }

  /**
   * The kinds of finding. Their names are part of the output contract.
   *
   * <p>This is no enum, because a file from a later release may hold a code that this one lacks,
   * and it must be shown and passed on as it is. There is one instance for each name, so ==
   * compares them.
   */
  public static final class Code implements Comparable<Code> {
    private static final Map<String, Code> BY_NAME = new ConcurrentHashMap<>();
    private static final AtomicInteger COUNT = new AtomicInteger();

    // Stored alert signatures list codes in this order, so new ones go at the end.
    public static final Code LOW_OVERLAP_ACROSS = valueOf("low-overlap-across");
    public static final Code LOW_OVERLAP_ALONG_K = valueOf("low-overlap-along-k");
    public static final Code EIGENPHASE_NEAR_PI = valueOf("eigenphase-near-pi");
    public static final Code STRING_SLIP = valueOf("string-slip");
    public static final Code INCOMPLETE = valueOf("incomplete");
    public static final Code UNCONVERGED = valueOf("unconverged");
    public static final Code METALLIC = valueOf("metallic");
    public static final Code INCOMPATIBLE = valueOf("incompatible");
    public static final Code NO_WAVEFUNCTIONS = valueOf("no-wavefunctions");
    public static final Code UNREADABLE = valueOf("unreadable");
    public static final Code AMBIGUOUS_CHAIN = valueOf("ambiguous-chain");
    public static final Code RE_PAIRED = valueOf("re-paired");
    public static final Code NO_AUGMENTATION = valueOf("no-augmentation");
    public static final Code GAP_UNKNOWN = valueOf("gap-unknown");
    public static final Code LARGE_STEP = valueOf("large-step");
    public static final Code ENDS_REVERSED = valueOf("ends-reversed");
    public static final Code DIFFERENT_SETTINGS = valueOf("different-settings");
    public static final Code PARTIAL_OCCUPATION = valueOf("partial-occupation");
    public static final Code SKIPPED_RUN = valueOf("skipped-run");
    public static final Code SLOW_KERNEL = valueOf("slow-kernel");
    public static final Code STALLED = valueOf("stalled");
    public static final Code PURGED = valueOf("purged");
    public static final Code COMPUTATION_FAILED = valueOf("computation-failed");
    public static final Code ROOT_UNAVAILABLE = valueOf("root-unavailable");
    public static final Code DISK_FULL = valueOf("disk-full");
    public static final Code REMEDY_READY = valueOf("remedy-ready");
    public static final Code REMEDY_UNAVAILABLE = valueOf("remedy-unavailable");
    public static final Code TEST = valueOf("test");
    public static final Code NEWER_INPUT = valueOf("newer-input");
    public static final Code UNVERIFIED = valueOf("unverified");
    public static final Code UNWRITABLE = valueOf("unwritable");
    public static final Code GUESSED_CHAIN = valueOf("guessed-chain");
    public static final Code REMEDY_FAILED = valueOf("remedy-failed");
    public static final Code UNDELIVERED = valueOf("undelivered");
    public static final Code ALERT_ENDED = valueOf("alert-ended");
    public static final Code COARSE_STRINGS = valueOf("coarse-strings");
    public static final Code NOT_EXTRAPOLATED = valueOf("not-extrapolated");
    public static final Code OFF_POLAR_AXIS = valueOf("off-polar-axis");
    public static final Code NOT_SPONTANEOUS = valueOf("not-spontaneous");
    public static final Code HALFWAY_UNCHECKED = valueOf("halfway-unchecked");
    public static final Code UNCERTAIN_BRANCH = valueOf("uncertain-branch");
    public static final Code UNSOUND_PHASE = valueOf("unsound-phase");
    public static final Code OWN_PHASE_DIFFERS = valueOf("own-phase-differs");
    public static final Code SHEET_NOT_ISOLATED = valueOf("sheet-not-isolated");
    public static final Code SLAB_DIPOLE_DIFFERS = valueOf("slab-dipole-differs");
    public static final Code NOT_LINEAR = valueOf("not-linear");
    public static final Code OUTDATED = valueOf("outdated");
    public static final Code THROUGH_A_METAL = valueOf("through-a-metal");
    public static final Code RIVAL_PARENTS = valueOf("rival-parents");
    public static final Code RUN_CHANGED = valueOf("run-changed");
    public static final Code PLAN_CAUTION = valueOf("plan-caution");
    public static final Code CAMPAIGN_STOPPED = valueOf("campaign-stopped");
    public static final Code CAMPAIGN_ENDED = valueOf("campaign-ended");

    private final String name;
    private final int ordinal = COUNT.getAndIncrement();

    private Code(String name) {
      this.name = name;
    }

    public static Code valueOf(String name) {
      return BY_NAME.computeIfAbsent(name.toLowerCase(Locale.ROOT).replace('_', '-'), Code::new);
    }

    @Override
    public String toString() {
      return name;
    }

    @Override
    public int compareTo(Code other) {
      return Integer.compare(ordinal, other.ordinal);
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
   * @param kPoint none, like the spin, for a branch that printed phases leave open
   * @param addStructures how many structures to add in the segment; 0 if the mesh is at fault
   */
  public record Place(
      int segment,
      @Nullable Integer axis,
      @Nullable List<Double> kPoint,
      @Nullable String spin,
      int addStructures) {}
}
