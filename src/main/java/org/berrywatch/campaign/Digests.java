package org.berrywatch.campaign;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.berrywatch.campaign.strategy.StrategySettings.Physics;
import org.berrywatch.dft.KMesh;
import org.berrywatch.io.FileStamp;
import org.berrywatch.io.Fingerprint;
import org.berrywatch.io.Lines;
import org.berrywatch.io.TypedText;
import org.berrywatch.settings.CampaignSettings;
import org.berrywatch.settings.Commands;
import org.jspecify.annotations.Nullable;

/**
 * The digests of a campaign's settings. They are stored, and a campaign runs DFT again when one
 * changes, so the hashed texts must stay as they are. The words in them are not names of classes.
 */
record Digests(CampaignSettings settings) {
  String ofTemplate(List<Path> files, String library, boolean fallback, boolean relaxes)
      throws IOException {
    String use = (fallback ? "FALLBACK " : "CAMPAIGN ") + relaxes + " " + settings.primitive();
    var digest = new Fingerprint();
    digest
        .add(use + " " + mesh() + " " + settings.spacing() + " " + settings.phases())
        .add(library);
    for (Path file : files) {
      digest.add(Lines.head(file, TypedText.MAX_BYTES));
    }
    return digest.hex();
  }

  /** Covers all that planning depends on. */
  String ofPlan(
      List<Physics> physics,
      @Nullable Physics relax,
      int parents,
      double step,
      List<Path> potentials) {
    String rules =
        "PlanRules[keepOrder=false, step=%s, count=%s, mesh=%s, spacing=%s, phases=%s]"
            .formatted(step, settings.count(), mesh(), settings.spacing(), settings.phases());
    List<String> templates = physics.stream().map(Digests::text).toList();
    var digest = new Fingerprint();
    digest.add(templates + " " + text(relax) + " " + parents + " " + rules);
    potentials.forEach(file -> digest.add(FileStamp.of(file).digestText()));
    return digest.hex();
  }

  /** Covers how a run is started. A failure counts only under the digest that it happened with. */
  String ofScript(String script, Commands commands) {
    String scheduler =
        switch (settings.kind()) {
          case LOCAL -> "LOCAL";
          case SLURM -> "SLURM";
          case COMMANDS -> "COMMANDS";
        };
    String calls =
        "Commands[submit=%s, states=%s, cancel=%s]"
            .formatted(commands.submit(), commands.states(), commands.cancel());
    return new Fingerprint().add(script + scheduler + calls).hex();
  }

  private static String text(@Nullable Physics template) {
    return template == null
        ? "null"
        : "Physics[digest=%s, name=%s, smeared=%s]"
            .formatted(template.digest(), template.name(), template.smeared());
  }

  private String mesh() {
    KMesh mesh = settings.mesh() == null ? null : KMesh.parse(settings.mesh());
    return mesh == null ? "null" : mesh.n1() + "×" + mesh.n2() + "×" + mesh.n3();
  }
}
