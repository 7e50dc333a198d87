package org.berrywatch.campaign;

import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.stream.Collectors;
import org.berrywatch.campaign.strategy.CrystalPlan;
import org.berrywatch.campaign.strategy.CrystalRecord;
import org.berrywatch.campaign.strategy.Outcome;
import org.berrywatch.campaign.strategy.Step;
import org.berrywatch.campaign.strategy.Strategy;
import org.berrywatch.io.FileStamp;
import org.berrywatch.notify.ResultFiles;
import org.berrywatch.report.CrystalPages;
import org.berrywatch.report.CrystalTable;
import org.berrywatch.report.PlainText;

/** Says what a campaign would run, and why not the rest. It writes nothing. */
public final class DryRun {
  private DryRun() {}

  public static CrystalTable of(CampaignSetup setup) throws IOException {
    // The state is not opened, since that would write to it. The table says what is done.
    Map<String, CrystalTable.Row> done = new HashMap<>();
    CrystalPages.read(setup.results()).stream()
        .flatMap(table -> table.crystals().stream())
        .filter(
            row ->
                row.outcome().equals(Outcome.STABLE.toString())
                    || row.outcome().equals(Outcome.UNSTABLE.toString()))
        .forEach(row -> done.put(row.name(), row));
    var rows = new ArrayList<CrystalTable.Row>();
    var names = new HashSet<String>();
    for (String file : new Inbox().look(setup.inbox(), Instant.MAX, setup.ownFiles()).keySet()) {
      String name = names.add(Inbox.nameOf(file)) ? Inbox.nameOf(file) : file;
      CrystalTable.Row known = done.get(name);
      boolean current =
          known != null
              && FileStamp.of(setup.inbox().resolve(file)).modified()
                  <= FileStamp.of(
                          setup.results().resolve(known.chain()).resolve(ResultFiles.RESULT))
                      .modified();
      rows.add(
          known != null && current
              ? known
              : planned(CrystalRecord.of(file, name, "", "", ""), setup));
    }
    return new CrystalTable(rows, null);
  }

  private static CrystalTable.Row planned(CrystalRecord unread, CampaignSetup setup) {
    CrystalRecord crystal =
        new Planning(setup).of(unread, new Step.Plan(setup.rules().plan(), null));
    CrystalPlan layout = crystal.layout();
    if (Strategy.next(crystal, setup.rules()) instanceof Step.Close close) {
      return CrystalRows.of(crystal.closed(close));
    }
    return CrystalRows.of(crystal)
        .because(
            "Would run "
                + (setup.rules().relax() == null ? "" : "a relaxation, ")
                + "the polar crystal, and "
                + layout.ways().stream()
                    .map(
                        way ->
                            way.group() + " with " + PlainText.count(way.between(), "intermediate"))
                    .collect(Collectors.joining(", or "))
                + (layout.ways().size() > 1 ? ", whichever parent is the lowest." : ".")
                + layout.fit(setup.rules().physics().get(0)).notes().stream()
                    .map(note -> " " + note)
                    .collect(Collectors.joining()));
  }
}
