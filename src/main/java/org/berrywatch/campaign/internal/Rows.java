package org.berrywatch.campaign.internal;

import java.util.Objects;
import java.util.stream.Collectors;
import org.berrywatch.report.Campaign;
import org.berrywatch.report.internal.CrystalTable;

/** A crystal as its row of the table shows it. */
final class Rows {
  private Rows() {}

  static CrystalTable.Row of(Dossier crystal) {
    Layout layout = crystal.layouts().isEmpty() ? null : crystal.layout();
    Dossier.Computed last = crystal.last().orElse(null);
    Step.Close end = crystal.end();
    Campaign.Chain stable =
        last != null && end != null && end.outcome() == Outcome.STABLE ? last.row() : null;
    Campaign.Facts facts = stable == null ? null : stable.facts();
    return new CrystalTable.Row(
        crystal.name(),
        end == null ? CrystalTable.WAITING : end.outcome().toString(),
        crystal.runs(),
        end == null ? activity(crystal) : end.reason(),
        layout == null ? "" : layout.formula(),
        layout == null ? "" : layout.group(),
        last == null ? "" : last.parent(),
        stable == null ? null : stable.magnitude(),
        stable == null ? null : stable.extrapolated(),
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

  private static String activity(Dossier crystal) {
    if (!crystal.open().isEmpty()) {
      return "Under way: "
          + crystal.open().stream().map(Attempt::folder).collect(Collectors.joining(", "))
          + ".";
    }
    return crystal.pending() != null ? "Its chain is being computed." : "It waits for its turn.";
  }
}
