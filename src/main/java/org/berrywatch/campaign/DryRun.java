package org.berrywatch.campaign;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.berrywatch.campaign.strategy.CrystalPlan;
import org.berrywatch.campaign.strategy.CrystalRecord;
import org.berrywatch.campaign.strategy.Outcome;
import org.berrywatch.campaign.strategy.Step;
import org.berrywatch.campaign.strategy.Strategy;
import org.berrywatch.campaign.strategy.StrategySettings;
import org.berrywatch.dft.Finding;
import org.berrywatch.io.FileStamp;
import org.berrywatch.notify.ResultFiles;
import org.berrywatch.report.CrystalPages;
import org.berrywatch.report.CrystalTable;
import org.berrywatch.report.OldResults;
import org.berrywatch.report.PlainText;
import org.berrywatch.report.ResultHistory;

/** Says what a campaign would run, and why not the rest. It writes nothing. */
public final class DryRun {
  private DryRun() {}

  public static CrystalTable of(CampaignSetup setup) throws IOException {
    // The state is not opened, since that would write to it. The table says what is done.
    Map<String, CrystalTable.Row> done = new HashMap<>();
    var numbers = List.of(Outcome.STABLE.toString(), Outcome.UNSTABLE.toString());
    CrystalPages.read(setup.results()).stream()
        .flatMap(table -> table.crystals().stream())
        .filter(row -> numbers.contains(row.outcome()))
        .forEach(row -> done.put(row.name(), row));
    var rows = new ArrayList<CrystalTable.Row>();
    var plain = new HashSet<CrystalTable.Row>();
    var names = new HashSet<String>();
    for (String file : new Inbox().look(setup.inbox(), Instant.MAX, setup.ownFiles()).keySet()) {
      String name = Inbox.nameOf(file, names);
      CrystalTable.Row known = done.get(name);
      if (known == null || !isCurrent(known, file, setup)) {
        rows.add(planned(file, name, setup));
        continue;
      }
      CrystalTable.Row row = known.shownFrom(setup.results());
      rows.add(row);
      if (row.magnitude() != null && hasNoWarning(row, setup)) {
        plain.add(row);
      }
    }
    return new CrystalTable(rows, null, plain);
  }

  private static Path resultOf(CrystalTable.Row row, CampaignSetup setup) {
    return setup.results().resolve(row.chain()).resolve(ResultFiles.RESULT);
  }

  private static boolean hasNoWarning(CrystalTable.Row row, CampaignSetup setup) {
    return ResultHistory.read(resultOf(row, setup)).stream()
        .flatMap(result -> result.findings().stream())
        .noneMatch(finding -> finding.severity() == Finding.Severity.WARNING);
  }

  private static boolean isCurrent(CrystalTable.Row row, String file, CampaignSetup setup) {
    return FileStamp.of(setup.inbox().resolve(file)).modified()
        <= FileStamp.of(resultOf(row, setup)).modified();
  }

  private static CrystalTable.Row planned(String file, String name, CampaignSetup setup) {
    var request = new Step.Plan(setup.rules().plan(), null);
    CrystalRecord crystal =
        new Planning(setup).of(CrystalRecord.of(file, name, "", "", ""), request);
    var old = new OldResults(setup.results());
    return Strategy.next(crystal, setup.rules()) instanceof Step.Close close
        ? CrystalRows.of(crystal.closed(close), close.reason(), old)
        : CrystalRows.of(crystal, wouldRun(crystal.plan(), setup.rules()), old);
  }

  private static String wouldRun(CrystalPlan plan, StrategySettings rules) {
    String paths =
        plan.ways().stream()
            .map(path -> path.group() + " with " + PlainText.count(path.between(), "intermediate"))
            .collect(Collectors.joining(", or "));
    var text = new StringBuilder(rules.relax() == null ? "Would run " : "Would run a relaxation, ");
    text.append("the polar crystal, and ").append(paths);
    text.append(plan.ways().size() > 1 ? ", whichever parent is the lowest." : ".");
    plan.fit(rules.physics().get(0)).notes().forEach(note -> text.append(' ').append(note));
    return text.toString();
  }
}
