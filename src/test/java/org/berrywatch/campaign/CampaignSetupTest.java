package org.berrywatch.campaign;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.berrywatch.campaign.strategy.StrategySettings;
import org.berrywatch.settings.Configuration;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CampaignSetupTest {
  @TempDir Path folder;

  /** Release 0.3 gave these digests. With others, its campaigns would run DFT again. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          mesh: 3x3x2 | 4eff0217cf9b38f1
          spacing: 0.8, step: 0.4, scheduler: slurm, fallback: [s.in] | 07ac13f4f89361e7
          relax: r.in, count: 2, phases: true, primitive: true | f9af015603f45590
          scheduler: commands, parents: 1, budget: 9 | 784a06b491fe567b
          """)
  void theDigestsOfSettingsNeverChange(String options, String digest) throws IOException {
    Fixtures.write(folder.resolve("t.in"), "&system ecutwfc=14 /\n");
    Fixtures.write(folder.resolve("s.in"), "&system occupations='smearing', degauss=0.02 /\n");
    Fixtures.write(folder.resolve("r.in"), "&control calculation='relax' /\n&system nbnd=9 /\n");
    Fixtures.write(folder.resolve("job.sh"), "pw.x");
    Fixtures.write(
        folder.resolve("b.yaml"),
        """
        commands: {submit: [qsub, '{{script}}'], states: [qstat]}
        campaigns:
        - {inbox: inbox, template: t.in, script: job.sh, work: work, %s}
        """
            .formatted(options));
    var configuration =
        Configuration.read(
            Optional.of(folder.resolve("b.yaml")), Configuration.Overrides.NONE, Map.of());
    StrategySettings rules =
        CampaignSetup.read(configuration.settings().campaigns().get(0), configuration).rules();
    assertThat(rules.digest()).isEqualTo(digest);
  }
}
