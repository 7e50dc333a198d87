package org.berrywatch;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.berrywatch.jobs.Programs;
import org.berrywatch.report.CrystalPages;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.testing.Packaged;
import org.berrywatch.testing.Servers;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** The packaged program takes an inbox to a table, with a script that replays stored runs. */
class CampaignIT {
  @TempDir Path folder;

  private static void prepare(Packaged program, int crystals) throws IOException {
    for (int i = 0; i < crystals; i++) {
      Fixtures.write(
          program.home.resolve("inbox/AlN " + i + ".in"),
          Files.readString(Fixtures.of("aln-reduced/polar/scf.in")));
    }
    Fixtures.write(
        program.home.resolve("t.in"),
        "&system ecutwfc=14 /\nATOMIC_SPECIES\nAl 1 Al.upf\nN 1 N.upf\n");
    Fixtures.write(
        program.home.resolve("job.sh"),
        "#!/bin/bash\r\nrun=${PWD##*/}\r\ncp -r "
            + Programs.quoted(Fixtures.of("aln-reduced").toString())
            + "/${run%_1}/* .\r\n");
  }

  private static Object[] campaign(String... more) {
    return Stream.concat(
            Stream.of(
                "campaign",
                "inbox",
                "--template=t.in",
                "--script=job.sh",
                "--work=work",
                "--mesh=3x3x2",
                "--parents=1"),
            Stream.of(more))
        .toArray();
  }

  @Test
  void theCommandEndsWithTheTableAndADryRunWritesNothing() throws Exception {
    try (var program = new Packaged(folder.resolve("home"))) {
      prepare(program, 2);
      assertThat(program.run(campaign("--dry-run"))).isZero();
      assertThat(program.home.resolve("work")).doesNotExist();
      assertThat(program.run(campaign("--results=inbox/results"))).isEqualTo(2);
      assertThat(program.run(campaign())).as(program.log()).isZero();
      assertThat(program.run("status", "--results=work/results")).isZero();
      assertThat(program.log())
          .contains(
              "Would run the polar crystal",
              "lies in the inbox",
              "Campaign: 2 crystals: 2 stable; 4 DFT runs.");
      assertThat(program.home.resolve("work/results/summary.csv"))
          .content()
          .contains("\"AlN 1\",stable,132.52");
    }
  }

  @Test
  void theDaemonWatchesAnInboxAndMailsOnce() throws Exception {
    try (var program = new Packaged(folder.resolve("home"));
        var servers = new Servers(folder)) {
      prepare(program, 3);
      servers.configure(
          program,
          "poll: 200ms\n"
              + "settle: 300ms\n"
              + "campaigns: [{inbox: ~/inbox, template: ~/t.in, script: ~/job.sh, work: ~/work,"
              + " mesh: 3x3x2, parents: 1}]\n");
      program.start("watch");
      program.until(
          () ->
              servers.mail.getReceivedMessages().length > 0
                  && program.status().chains().size() == 3);
      assertThat(servers.mail.getReceivedMessages()).hasSize(1);
      assertThat(servers.mail.getReceivedMessages()[0].getSubject())
          .contains("3 crystals: 3 stable");
      assertThat(program.alerts()).isEmpty();
    }
  }

  @Test
  @Tag(Packaged.OUTSIDE)
  @EnabledIfSystemProperty(named = "berrywatch.tsp", matches = "true")
  void aRealQueueIsUsedThroughItsCommands() throws Exception {
    try (var program = new Packaged(folder.resolve("home"))) {
      prepare(program, 2);
      program.environment.put("TS_SOCKET", folder.resolve("socket").toString());
      program.settings(
          "executor: commands\npoll: 500ms\n"
              + Files.readString(Packaged.CURRENT.resolve("share/schedulers/task-spooler.yaml")));
      var tsp = new Programs(program.environment);
      tsp.run(List.of("tsp", "-S", "2"));
      try {
        assertThat(program.run(campaign("--scheduler=commands"))).as(program.log()).isZero();
        assertThat(program.log()).contains("2 crystals: 2 stable; 4 DFT runs.");
        assertThat(tsp.run(List.of("tsp", "-l")).lines().skip(1)).hasSize(6);
      } finally {
        tsp.run(List.of("tsp", "-K"));
      }
    }
  }

  /**
   * The property gives the number of crystals. The figures are those of the campaign's own process,
   * so the computations, which have processes of their own, are replayed too.
   */
  @Test
  @EnabledIfSystemProperty(named = "berrywatch.crystals", matches = "\\d+")
  void benchmark() throws Exception {
    int crystals = Integer.getInteger("berrywatch.crystals");
    try (var program = new Packaged(folder.resolve("home"))) {
      prepare(program, crystals);
      Fixtures.write(
          program.home.resolve("stored.json"),
          Cli.run("compute", "--json", Fixtures.of("aln-reduced")).out());
      Path replay =
          Fixtures.write(
              program.home.resolve("replay.sh"),
              """
              name=$(grep -o 'job=AlN [0-9]*' job.sh | cut -d= -f2)
              sed "s/\\"aln-reduced\\"/\\"$name\\"/" ~/stored.json >result.json; echo 0 >exit; echo 1
              """);
      program.settings(
          "executor: commands\ncommands: {submit: [sh, "
              + replay
              + ", '{{script}}'], states: [\"true\"]}\npoll: 5s\n");
      Process campaign = program.start(campaign("--at-once=10", "--discard-states", "--json"));
      String peak = "";
      Duration cpu = Duration.ZERO;
      while (!campaign.waitFor(100, TimeUnit.MILLISECONDS)) {
        cpu = campaign.info().totalCpuDuration().orElse(cpu);
        try (Stream<String> status = Files.lines(Path.of("/proc/" + campaign.pid() + "/status"))) {
          peak = status.filter(line -> line.startsWith("VmHWM")).findFirst().orElse(peak);
        } catch (IOException | UncheckedIOException ended) {
          break;
        }
      }
      assertThat(CrystalPages.read(program.home.resolve("work/results")).orElseThrow().progress())
          .contains(crystals + " stable");
      System.out.println(crystals + " crystals: " + cpu.toMillis() / 1000.0 + " s of CPU; " + peak);
    }
  }
}
