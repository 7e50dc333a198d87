package org.berrywatch.campaign;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.dft.Finding;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.io.Listing;
import org.berrywatch.jobs.Executor;
import org.berrywatch.jobs.Job;
import org.berrywatch.jobs.JobEnd;
import org.berrywatch.jobs.JobFolders;
import org.berrywatch.jobs.JobState;
import org.berrywatch.jobs.Scheduler;
import org.berrywatch.jobs.Ticket;
import org.berrywatch.report.CrystalTable;
import org.berrywatch.settings.Configuration;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.testing.TestClock;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A campaign on a test clock, with a queue whose jobs replay stored runs of AlN. */
abstract class ReplayedCampaign implements CampaignHost, Scheduler, Executor {
  /** What it is to be killed in the middle of a call. */
  private static final class Killed extends Error {
    private static final long serialVersionUID = 1;
  }

  private final TestClock clock = new TestClock();
  private final Map<Ticket, Path> queue = new LinkedHashMap<>();
  final List<Path> started = new ArrayList<>();
  final Map<Path, String> written = new HashMap<>();
  final List<String> told = new ArrayList<>();
  final Map<Path, Finding> alerts = new HashMap<>();
  int submissions;
  IntFunction<String> answer = submission -> "id";
  Predicate<Path> lost = run -> false;
  Predicate<Path> broken = run -> false;
  String exit = "127";
  boolean computes = true;
  Campaigns campaigns;

  @TempDir Path folder;

  @BeforeEach
  void write() throws IOException {
    Fixtures.write(
        folder.resolve("t.in"), "&system ecutwfc=14 /\nATOMIC_SPECIES\nAl 1 Al.upf\nN 1 N.upf\n");
    Fixtures.write(folder.resolve("job.sh"), "replay");
    Fixtures.write(
        folder.resolve("b.yaml"),
        "results: results\n"
            + "settle: 0s\n"
            + "campaigns:\n"
            + "- {inbox: inbox, template: t.in, script: job.sh, work: work, mesh: 3x3x2, scheduler:"
            + " slurm, at-once: 2, parents: 1, discard-states: true}\n");
    drop("a", "b $(c)");
    restart();
  }

  @AfterEach
  void stop() {
    campaigns.close();
  }

  void drop(String... names) throws IOException {
    for (String name : names) {
      Fixtures.write(
          folder.resolve("inbox/" + name + ".in"),
          Files.readString(Fixtures.of("aln-reduced/polar/scf.in")));
    }
  }

  void restart() throws IOException {
    if (campaigns != null) {
      campaigns.close();
    }
    Configuration configuration =
        Configuration.read(
                Optional.of(folder.resolve("b.yaml")), Configuration.Overrides.NONE, Map.of())
            .checked();
    campaigns =
        new Campaigns(
            configuration, this, clock, settings -> this, () -> this, () -> Runnable::run);
  }

  /** Polls for an hour, in which each job runs a poll after it was submitted. */
  CrystalTable work() throws IOException {
    for (int poll = 0; poll < 120; poll++) {
      for (Path run : List.copyOf(queue.values())) {
        replay(run);
      }
      queue.clear();
      clock.advance(Duration.ofSeconds(31));
      Campaign campaign = campaigns.all().get(0);
      try {
        Stream.<Consumer<Campaign>>of(
                campaigns::lookAtInbox,
                campaigns::followJobs,
                campaigns::decide,
                campaigns::startJobs,
                campaigns::report)
            .forEach(step -> step.accept(campaign));
      } catch (Killed e) {
        restart();
      }
    }
    return campaigns.publishNow();
  }

  private void replay(Path run) throws IOException {
    if (new RunFolder(run).bar()) {
      started.add(run);
      written.put(run, Files.readString(run.resolve("scf.in")));
      if (Files.readString(run.resolve("job.sh")).contains("broken") || broken.test(run)) {
        Fixtures.write(run.resolve("job.log"), "pw.y: not found");
        Fixtures.write(run.resolve(".exit"), exit);
      } else if (!lost.test(run)) {
        Fixtures.copy(
            "aln-reduced/"
                + (Listing.nameOf(run).matches("(polar|relax).*") ? "polar" : "nonpolar"),
            run);
        Fixtures.write(run.resolve(".exit"), "0");
      }
    }
  }

  void assertAllStable(CrystalTable table, int crystals, int runs) {
    assertThat(table.crystals())
        .hasSize(crystals)
        .allSatisfy(
            row ->
                assertThat(row.magnitude())
                    .as(row.reason())
                    .isCloseTo(Fixtures.ALN_QUOTED, within(1e-3)));
    assertThat(started).hasSize(runs);
    assertThat(table.crystals().stream().mapToInt(CrystalTable.Row::runs).sum()).isEqualTo(runs);
    assertThat(alerts).isEmpty();
  }

  @Override
  public Ticket submit(String name, Path script, Needs needs) throws IOException {
    String how = answer.apply(++submissions);
    var ticket = new Ticket(name, String.valueOf(submissions), "");
    if (Set.of("id", "killed after", "no answer").contains(how)) {
      queue.put(ticket, script.getParent());
    }
    return switch (how) {
      case "id" -> ticket;
      case "no answer", "no job" -> Ticket.of(name, "");
      case "full" -> throw new IOException("sbatch: error: QOSMaxSubmitJobPerUserLimit");
      case "refused" -> throw new IOException("sbatch: error: Invalid account");
      default -> throw new Killed();
    };
  }

  @Override
  public void submit(Job job) throws IOException {
    Files.writeString(job.output(), computes ? Cli.run(job.command().toArray()).out() : "");
  }

  @Override
  public Map<Ticket, JobState> states(Collection<Ticket> jobs) {
    return jobs.stream()
        .filter(queue::containsKey)
        .collect(Collectors.toMap(job -> job, job -> JobState.ALIVE));
  }

  @Override
  public void cancel(Ticket job) {
    queue.remove(job);
  }

  @Override
  public int capacity() {
    return 1;
  }

  @Override
  public boolean outlivesDaemon() {
    return false;
  }

  @Override
  public Map<String, JobEnd> ended(Collection<Job> jobs) {
    return jobs.stream()
        .collect(Collectors.toMap(Job::token, job -> new JobEnd(JobEnd.Kind.DONE, "")));
  }

  @Override
  public String claim(String wanted) {
    return wanted;
  }

  @Override
  public void reserve(String name) {}

  @Override
  public Job jobFor(String name, Candidate chain, int failures, JobFolders folders) {
    String token = UUID.randomUUID().toString();
    return new Job(
        token,
        folders.of(token),
        List.of("compute", "--json", "--job=" + name, folders.chainFile(token).toString()),
        1,
        0,
        60,
        0);
  }

  @Override
  public void offer(ChainResult result) {}

  @Override
  public void tell(String subject, Finding finding) {
    told.add(finding.message());
  }

  @Override
  public void raise(Path subject, Finding finding, boolean atOnce) {
    alerts.put(subject, finding);
  }

  @Override
  public void end(Path subject) {
    alerts.remove(subject);
  }

  @Override
  public void changed() {}
}
