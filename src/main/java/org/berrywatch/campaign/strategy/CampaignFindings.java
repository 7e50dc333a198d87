package org.berrywatch.campaign.strategy;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.dft.Finding;
import org.berrywatch.inputs.Tuning;
import org.berrywatch.report.PlainText;

/** The findings by which a result tells what a campaign did to get it. */
final class CampaignFindings {
  private static final String NOTHING =
      "Nothing is needed; the inputs in the runs' folders show it.";

  private CampaignFindings() {}

  static Finding changed(String message) {
    return Finding.note(Finding.Code.RUN_CHANGED, message, NOTHING);
  }

  static Finding fellBack(String template, String why) {
    return Finding.warning(
        Finding.Code.RUN_CHANGED,
        "The whole chain was run with the fallback "
            + template
            + ". Under the template before it: "
            + why,
        "Say so where you compare this number with the campaign's others.");
  }

  static List<Finding> ofTemplate(StrategySettings.Physics template, CrystalPlan layout) {
    return layout.fit(template).notes().stream()
        .map(note -> changed(template.name() + " was fitted to this crystal. " + note))
        .toList();
  }

  static List<Finding> ofMends(List<Attempt> runs) {
    return runs.stream()
        .filter(run -> !run.mends().isEmpty())
        .map(
            run ->
                changed(
                    run.folder()
                        + " follows "
                        + PlainText.count(run.mends().size(), "earlier attempt")
                        + ", with "
                        + run.mends().stream()
                            .distinct()
                            .map(Tuning.Mend::words)
                            .collect(Collectors.joining(", then "))
                        + "."))
        .toList();
  }

  static Finding ofRivals(CrystalPlan layout, Attempt winner, List<Attempt> runs) {
    double lowest = Objects.requireNonNull(winner.found().energy());
    int units = layout.crystal().structure().formulaUnits();
    return Finding.note(
        Finding.Code.RIVAL_PARENTS,
        "Of "
            + runs.size()
            + " parents on different ways, "
            + layout.way(winner.spec().parent()).group()
            + " is the lowest in energy. "
            + runs.stream()
                .filter(run -> !run.equals(winner))
                .map(
                    run ->
                        layout.way(run.spec().parent()).group()
                            + ", parent "
                            + run.spec().parent()
                            + ", lost by "
                            + PlainText.fixed(
                                1000
                                    * (Objects.requireNonNull(run.found().energy()) - lowest)
                                    / units,
                                1)
                            + " meV per formula unit.")
                .collect(Collectors.joining(" ")),
        "P depends on the way. For another's, give 'berrywatch plan' its --parent.");
  }

  static List<Finding> ofChain(
      CrystalPlan.Way way, List<Attempt> runs, List<Attempt> metals, int added) {
    var findings = new ArrayList<>(ofMends(runs));
    RunSpec settings = runs.get(0).spec();
    if (settings.sharp()) {
      findings.add(
          changed(
              "The template's smearing closed the gap, so every run has a Gaussian one of "
                  + Tuning.SHARP
                  + " eV."));
    }
    if (!settings.denser().isEmpty()) {
      findings.add(
          changed(
              "To make the gauge stable, the mesh was doubled along "
                  + settings.denser().stream()
                      .map(Lattice::axisName)
                      .collect(Collectors.joining(", "))
                  + "."));
    }
    if (added > 0) {
      findings.add(
          changed(
              "The way got " + PlainText.count(added, "more structure") + " than was planned."));
    }
    if (!metals.isEmpty()) {
      findings.add(
          Finding.warning(
              Finding.Code.THROUGH_A_METAL,
              "The way from "
                  + way.group()
                  + " leads through a metal, which was stepped over: "
                  + metals.stream().map(Attempt::folder).collect(Collectors.joining(", "))
                  + ".",
              "The number is that of an insulating way beside this one, if there is any. A"
                  + " --fallback that opens the gap would check it."));
    }
    way.cautions()
        .forEach(
            caution ->
                findings.add(
                    Finding.warning(
                        Finding.Code.PLAN_CAUTION,
                        caution,
                        "Look at this crystal with 'berrywatch plan'.")));
    return findings;
  }
}
