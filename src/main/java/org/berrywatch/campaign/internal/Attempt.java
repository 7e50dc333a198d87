package org.berrywatch.campaign.internal;

import java.util.List;
import java.util.Objects;
import java.util.UUID;
import org.berrywatch.dft.internal.Tuning;
import org.berrywatch.jobs.internal.Ticket;
import org.jspecify.annotations.Nullable;

/**
 * One start of the user's script, in a folder of its own.
 *
 * @param job its name at the scheduler, which no other attempt has
 * @param submitted when, in milliseconds; 0 until then
 * @param receipt the scheduler's id for it; empty if none came back
 * @param script the digest of the script that it was submitted with
 * @param verdict null until it has ended and its outputs have been read
 * @param excused whether its failure stopped the campaign, and is therefore not held against it
 */
record Attempt(
    String folder,
    Spec spec,
    List<Tuning.Mend> mends,
    String job,
    long submitted,
    String receipt,
    String script,
    @Nullable Verdict verdict,
    boolean excused) {

  /** How a run went. The first two are answers, and the others failures. */
  enum Kind {
    INSULATOR,
    METAL,
    UNCONVERGED,
    SOLVER_FAILED,
    STOPPED_IN_TIME,
    STILL_MOVING,
    OUT_OF_TIME,
    LOST,
    KILLED,
    CRASHED;

    boolean isFailure() {
      return compareTo(METAL) > 0;
    }
  }

  /**
   * What a run's outputs show.
   *
   * @param energy in eV, like the gap
   * @param reached the last structure of a relaxation, in the crystal's own order of atoms
   */
  record Verdict(
      Kind kind,
      String detail,
      @Nullable Double energy,
      @Nullable Double gap,
      @Nullable Shape reached) {
    static Verdict of(Kind kind, String detail) {
      return new Verdict(kind, detail, null, null, null);
    }
  }

  static Attempt planned(String folder, Spec spec, List<Tuning.Mend> mends) {
    return new Attempt(
        folder, spec, mends, "berrywatch-dft-" + UUID.randomUUID(), 0, "", "", null, false);
  }

  Attempt submittedAt(long time, String id, String digest) {
    return new Attempt(folder, spec, mends, job, time, id, digest, null, false);
  }

  Attempt judged(Verdict found) {
    return new Attempt(folder, spec, mends, job, submitted, receipt, script, found, false);
  }

  Attempt forgiven() {
    return new Attempt(folder, spec, mends, job, submitted, receipt, script, verdict, hasFailed());
  }

  boolean isOpen() {
    return verdict == null;
  }

  boolean hasFailed() {
    return verdict != null && verdict.kind.isFailure();
  }

  /**
   * Whether it failed in a way that no remedy changes. Running it again counts as a remedy only
   * once, and only for a lost node, which takes many good jobs with it.
   */
  boolean isPastRemedy() {
    return is(Kind.CRASHED)
        || is(Kind.KILLED)
        || (is(Kind.LOST) && mends.contains(Tuning.Mend.AGAIN));
  }

  boolean is(Kind kind) {
    return verdict != null && verdict.kind == kind;
  }

  Verdict found() {
    return Objects.requireNonNull(verdict);
  }

  Ticket ticket() {
    return Ticket.of(job, receipt);
  }
}
