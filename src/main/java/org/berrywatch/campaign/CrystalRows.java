package org.berrywatch.campaign;

import java.util.Objects;
import java.util.stream.Collectors;
import org.berrywatch.campaign.strategy.Attempt;
import org.berrywatch.campaign.strategy.CrystalPlan;
import org.berrywatch.campaign.strategy.CrystalRecord;
import org.berrywatch.campaign.strategy.Outcome;
import org.berrywatch.campaign.strategy.Step;
import org.berrywatch.report.CrystalTable;
import org.berrywatch.report.OldResults;
import org.berrywatch.report.StatusFile;

/** A crystal as its row of the table shows it. */
final class CrystalRows {
  private CrystalRows() {}

  static CrystalTable.Row of(CrystalRecord crystal, String reason, OldResults old) {
    CrystalPlan plan = crystal.layouts().isEmpty() ? null : crystal.plan();
    CrystalRecord.Computed last = crystal.last().orElse(null);
    Step.Close end = crystal.end();
    StatusFile.Chain stable =
        last != null && end != null && end.outcome() == Outcome.STABLE
            ? old.shown(last.row())
            : null;
    StatusFile.Facts facts = stable == null ? null : stable.facts();
    return new CrystalTable.Row(
        crystal.name(),
        end == null ? CrystalTable.WAITING : end.outcome().toString(),
        crystal.runs(),
        stable != null && stable.wouldBeWithheld() ? reason + " " + stable.detail() : reason,
        plan == null ? "" : plan.formula(),
        plan == null ? "" : plan.group(),
        last == null ? "" : last.parent(),
        stable == null ? null : stable.magnitude(),
        stable == null ? null : stable.extrapolated(),
        stable == null ? null : stable.asComputed(),
        facts == null ? "" : Objects.toString(facts.meaning(), ""),
        crystal.attempts().stream()
            .filter(attempt -> attempt.spec().parent() == 0 && attempt.is(Attempt.Kind.INSULATOR))
            .reduce((earlier, later) -> later)
            .map(attempt -> attempt.found().gap())
            .orElse(null),
        facts == null ? null : facts.wellDepth(),
        last == null ? "" : crystal.chain(),
        null);
  }

  static String reason(CrystalRecord crystal) {
    if (crystal.end() != null) {
      return crystal.end().reason();
    } else if (!crystal.open().isEmpty()) {
      return crystal.open().stream()
          .map(Attempt::folder)
          .collect(Collectors.joining(", ", "Under way: ", "."));
    }
    return crystal.pending() != null ? "Its chain is being computed." : "It waits for its turn.";
  }
}
