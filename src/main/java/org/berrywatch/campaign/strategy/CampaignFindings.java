package org.berrywatch.campaign.strategy;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import org.berrywatch.campaign.strategy.StrategySettings.Physics;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.dft.Finding;
import org.berrywatch.inputs.Tuning;
import org.berrywatch.report.PlainText;

/** The findings by which a result tells what a campaign did to get it. */
final class CampaignFindings {
  private static final String NOTHING =
      "Nothing is needed; the inputs in the runs' folders show it.";
  private static final String SHARPENED =
      "The template's smearing closed the gap, so every run has a Gaussian one of "
          + Tuning.SHARP
          + " eV.";

  private CampaignFindings() {}

  private static Finding changed(String message) {
    return Finding.note(Finding.Code.RUN_CHANGED, message, NOTHING);
  }

  static Finding fellBack(String template, String why) {
    return Finding.warning(
        Finding.Code.RUN_CHANGED,
        "The whole chain was run with the fallback %s. Under the template before it: %s"
            .formatted(template, why),
        "Say so where you compare this number with the campaign's others.");
  }

  static List<Finding> ofRelaxation(Physics template, CrystalPlan plan, Attempt run) {
    var findings = new ArrayList<Finding>();
    findings.add(
        changed(
            "The structure was relaxed with %s, in %s.".formatted(template.name(), run.folder())));
    addMends(run, findings);
    findings.addAll(ofTemplate(template, plan));
    return findings;
  }

  static List<Finding> ofTemplate(Physics template, CrystalPlan plan) {
    return plan.fit(template).notes().stream()
        .map(note -> changed(template.name() + " was fitted to this crystal. " + note))
        .toList();
  }

  private static void addMends(Attempt run, List<Finding> findings) {
    if (!run.mends().isEmpty()) {
      String count = PlainText.count(run.mends().size(), "earlier attempt");
      String mends =
          run.mends().stream().distinct().map(Tuning.Mend::words).collect(joining(", then "));
      findings.add(changed("%s follows %s, with %s.".formatted(run.folder(), count, mends)));
    }
  }

  static Finding ofRivals(CrystalPlan plan, Attempt winner, List<Attempt> runs) {
    var text = new StringBuilder("Of " + runs.size() + " parents on different ways, ");
    text.append(plan.path(winner.spec().parent()).group()).append(" is the lowest in energy.");
    int units = plan.crystal().structure().formulaUnits();
    for (Attempt run : runs.stream().filter(other -> !other.equals(winner)).toList()) {
      int parent = run.spec().parent();
      String margin = PlainText.fixed(1000 * (run.energy() - winner.energy()) / units, 1);
      text.append(
          " %s, parent %s, lost by %s meV per formula unit."
              .formatted(plan.path(parent).group(), parent, margin));
    }
    return Finding.note(
        Finding.Code.RIVAL_PARENTS,
        text.toString(),
        "P depends on the way. For another's, give 'berrywatch plan' its --parent.");
  }

  static List<Finding> ofChain(
      CrystalPlan.ParentPath path, List<Attempt> runs, List<Attempt> metals) {
    var findings = new ArrayList<Finding>();
    runs.forEach(run -> addMends(run, findings));
    RunSpec settings = runs.get(0).spec();
    if (settings.sharp()) {
      findings.add(changed(SHARPENED));
    }
    if (!settings.denser().isEmpty()) {
      String axes = settings.denser().stream().map(Lattice::axisName).collect(joining(", "));
      findings.add(changed("To make the gauge stable, the mesh was doubled along " + axes + "."));
    }
    int added = runs.size() + metals.size() - 2 - path.between();
    if (added > 0) {
      String more = PlainText.count(added, "more structure");
      findings.add(changed("The way got " + more + " than was planned."));
    }
    if (!metals.isEmpty()) {
      findings.add(throughAMetal(path, metals));
    }
    for (String caution : path.cautions()) {
      findings.add(
          Finding.warning(
              Finding.Code.PLAN_CAUTION, caution, "Look at this crystal with 'berrywatch plan'."));
    }
    return findings;
  }

  private static Finding throughAMetal(CrystalPlan.ParentPath path, List<Attempt> metals) {
    return Finding.warning(
        Finding.Code.THROUGH_A_METAL,
        "The way from %s leads through a metal, which was stepped over: %s."
            .formatted(path.group(), metals.stream().map(Attempt::folder).collect(joining(", "))),
        "The number is that of an insulating way beside this one, if there is any. A"
            + " --fallback that opens the gap would check it.");
  }
}
