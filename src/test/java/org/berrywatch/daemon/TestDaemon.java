package org.berrywatch.daemon;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.camel.CamelContext;
import org.apache.camel.ProducerTemplate;
import org.apache.camel.impl.DefaultCamelContext;
import org.apache.camel.support.PluginHelper;
import org.apache.camel.support.ResourceHelper;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.io.Json;
import org.berrywatch.jobs.Executor;
import org.berrywatch.jobs.Job;
import org.berrywatch.jobs.JobEnd;
import org.berrywatch.notify.Alert;
import org.berrywatch.notify.Channel;
import org.berrywatch.notify.Courier;
import org.berrywatch.notify.DeliveryDeferred;
import org.berrywatch.notify.Notice;
import org.berrywatch.notify.ResultFiles;
import org.berrywatch.report.StatusFile;
import org.berrywatch.settings.Configuration;
import org.berrywatch.settings.Settings;
import org.berrywatch.store.Database;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.TestClock;
import org.berrywatch.watch.state.DaemonContext;

/**
 * The real routes/watch.yaml and its beans on a test clock, with computations run in this process
 * and a channel that keeps what it is sent.
 */
final class TestDaemon implements Executor, Courier.Sender {
  final TestClock clock = new TestClock();
  final Path root;
  final Path results;
  final List<Job> submitted = new ArrayList<>();
  final List<Notice.Batch> mail = new ArrayList<>();
  Function<Job, JobEnd> worker = TestDaemon::compute;
  Predicate<Job> refused = job -> false;
  Predicate<Notice> unwelcome = notice -> false;
  Function<Notice.Batch, Optional<DeliveryDeferred>> deferring = batch -> Optional.empty();
  boolean stopped;
  boolean mailDown;
  boolean diskFull;
  int mailAttempts;

  private final Path folder;
  int capacity = 1;
  Executor executor = this;
  Map<String, String> environment = Map.of();
  Pipeline pipeline;
  private Database database;
  private CamelContext camel;
  private ProducerTemplate routes;
  private Configuration configuration;

  TestDaemon(Path folder, String settings) throws IOException {
    this.folder = folder;
    root = Files.createDirectories(folder.resolve("root"));
    results = folder.resolve("results");
    Files.writeString(
        folder.resolve("b.yaml"),
        "roots: [root, other]\nresults: results\nstate: state\nfile-events: false\n" + settings);
    Files.createDirectories(folder.resolve("other"));
    start();
  }

  static JobEnd compute(Job job) {
    try {
      Files.writeString(job.output(), Cli.run(job.command().stream().skip(1).toArray()).out());
      return new JobEnd(JobEnd.Kind.DONE, "");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  void start() throws IOException {
    start(null);
  }

  /**
   * Stops this daemon, and makes a whole call of {@code watch --once} with a root on its command
   * line.
   */
  void callFor(String name) throws IOException {
    stop();
    start(List.of(folder.resolve(name).toString()));
    clock.advance(Duration.ofMinutes(5));
    poll();
  }

  /** Gives the body that the caller is left with. */
  Object call(String route) {
    return routes.requestBody("direct:" + route, "mine");
  }

  private void start(List<String> roots) throws IOException {
    configuration =
        Configuration.read(
                Optional.of(folder.resolve("b.yaml")),
                new Configuration.Overrides(roots, null, null, null, null),
                environment)
            .checked();
    var context =
        new DaemonContext(
            configuration,
            executor,
            List.of(
                Channel.FILES,
                new Channel("mail", Settings.Events.ALERTS, 250, true, Duration.ofMinutes(5))),
            this,
            roots != null,
            clock,
            new AtomicBoolean(),
            () -> stopped = true,
            roots != null);
    camel = new DefaultCamelContext();
    database = Database.open(configuration.state());
    pipeline = new Pipeline(context, database, camel.getRegistry());
    camel.start();
    try {
      PluginHelper.getRoutesLoader(camel)
          .loadRoutes(
              ResourceHelper.fromBytes(
                  "watch.yaml", Files.readAllBytes(Path.of("routes/watch.yaml"))));
    } catch (Exception e) {
      throw new IOException(e);
    }
    routes = camel.createProducerTemplate();
  }

  void stop() {
    camel.stop();
    database.close();
  }

  /** One poll, half a minute after the last, with all the work that it leads to. */
  void poll() {
    clock.advance(Duration.ofSeconds(30));
    routes.sendBody("direct:poll", "");
    do {
      routes.sendBody("direct:work", "");
      pipeline.couriers.deliverAll();
    } while (pipeline.jobs.unfinished());
    pipeline.status.publish();
  }

  /** Long enough for any change to be seen and to settle. */
  void settle() {
    clock.advance(Duration.ofMinutes(15));
    IntStream.range(0, 5).forEach(i -> poll());
  }

  ChainResult result(String chain) throws IOException {
    Cli.validate("result", Files.readString(results.resolve(chain).resolve("result.json")));
    return Json.read(results.resolve(chain).resolve("result.json"), ChainResult.class);
  }

  /** Each as "chain state code". */
  List<String> alerts() throws IOException {
    List<Alert> alerts = new ResultFiles(results).alerts();
    for (Alert alert : alerts) {
      Cli.validate("alert", Json.line(alert));
    }
    return alerts.stream()
        .map(
            a ->
                a.chain()
                    + " "
                    + a.state()
                    + (a.state() == Alert.State.FIRING ? " " + a.findings().get(0).code() : ""))
        .toList();
  }

  /** Each chain in the status, as "name status". */
  List<String> rows() throws IOException {
    return Json.read(results.resolve(StatusFile.FILE), StatusFile.class).chains().stream()
        .map(c -> c.chain() + " " + c.status())
        .toList();
  }

  String status() {
    return Cli.run("status", "--results", results).out();
  }

  @Override
  public void send(Channel channel, Notice.Batch batch) throws IOException {
    if (channel.equals(Channel.FILES) && diskFull) {
      throw new IOException("Disk quota exceeded");
    } else if (channel.equals(Channel.FILES)) {
      new ResultFiles(results, configuration::requireUnwatched).write(batch);
      return;
    }
    mailAttempts++;
    if (mailDown) {
      throw new IOException("connection refused");
    }
    if (batch.notices().stream().anyMatch(unwelcome)) {
      throw new IOException("554 refused");
    }
    Optional<DeliveryDeferred> deferral = deferring.apply(batch);
    if (deferral.isPresent()) {
      throw deferral.get();
    }
    mail.add(batch);
  }

  /** The chain of each notice that was mailed. */
  List<String> mailed() {
    return mail.stream().flatMap(batch -> batch.notices().stream()).map(Notice::chain).toList();
  }

  @Override
  public int capacity() {
    return capacity;
  }

  @Override
  public boolean outlivesDaemon() {
    return false;
  }

  @Override
  public void submit(Job job) throws IOException {
    if (refused.test(job)) {
      throw new IOException("refused");
    }
    submitted.add(job);
  }

  @Override
  public Map<String, JobEnd> ended(Collection<Job> jobs) {
    return jobs.stream().collect(Collectors.toMap(Job::token, worker));
  }
}
