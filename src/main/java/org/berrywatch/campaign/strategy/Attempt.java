package org.berrywatch.campaign.strategy;

import java.util.List;
import java.util.Objects;
import java.util.UUID;
import org.berrywatch.inputs.Tuning;
import org.berrywatch.jobs.Ticket;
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
public record Attempt(
    String folder,
    RunSpec spec,
    List<Tuning.Mend> mends,
    String job,
    long submitted,
    String receipt,
    String script,
    @Nullable Verdict verdict,
    boolean excused) {

  /** How a run went. The first two are answers, and the others failures. */
  public enum Kind {
    INSULATOR,
    METAL,
    UNCONVERGED,
    SOLVER_FAILED,
    STOPPED_IN_TIME,
    STILL_MOVING,
    OUT_OF_TIME,
    LOST,
    KILLED,
    CRASHED
  }

  /**
   * What a run's outputs show.
   *
   * @param energy in eV, like the gap
   * @param reached the last structure of a relaxation, in the crystal's own order of atoms
   */
  public record Verdict(
      Kind kind,
      String detail,
      @Nullable Double energy,
      @Nullable Double gap,
      @Nullable StoredStructure reached) {
    public static Verdict of(Kind kind, String detail) {
      return new Verdict(kind, detail, null, null, null);
    }

    public Verdict reaching(StoredStructure last) {
      return new Verdict(kind, detail, null, null, last);
    }
  }

  public static Attempt planned(String folder, RunSpec spec, List<Tuning.Mend> mends) {
    return new Attempt(
        folder, spec, mends, "berrywatch-dft-" + UUID.randomUUID(), 0, "", "", null, false);
  }

  public Attempt submittedAt(long time, String id, String digest) {
    return new Attempt(folder, spec, mends, job, time, id, digest, null, false);
  }

  public Attempt judged(Verdict found) {
    return new Attempt(folder, spec, mends, job, submitted, receipt, script, found, false);
  }

  Attempt forgiven() {
    return new Attempt(folder, spec, mends, job, submitted, receipt, script, verdict, hasFailed());
  }

  public boolean isOpen() {
    return verdict == null;
  }

  public boolean hasFailed() {
    return verdict != null && !is(Kind.INSULATOR) && !is(Kind.METAL);
  }

  /**
   * Whether it failed in a way that no remedy changes. Running it again counts as a remedy only
   * once, and only for a lost node, which takes many good jobs with it.
   */
  public boolean isPastRemedy() {
    return is(Kind.CRASHED)
        || is(Kind.KILLED)
        || (is(Kind.LOST) && mends.contains(Tuning.Mend.AGAIN));
  }

  public boolean is(Kind kind) {
    return verdict != null && verdict.kind == kind;
  }

  public Verdict found() {
    return Objects.requireNonNull(verdict);
  }

  double energy() {
    return Objects.requireNonNull(found().energy);
  }

  public Ticket ticket() {
    return Ticket.of(job, receipt);
  }

  /** Says why it failed, as the last of so many attempts. */
  public String failure(int attempts) {
    String count = attempts > 1 ? ", as the last of " + attempts + " attempts" : "";
    return "The run %s failed%s: %s".formatted(folder, count, found().detail);
  }
}
