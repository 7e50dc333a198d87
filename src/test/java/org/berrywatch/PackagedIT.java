package org.berrywatch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.rabbitmq.client.GetResponse;
import jakarta.mail.Multipart;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.berrywatch.chain.Status;
import org.berrywatch.io.Host;
import org.berrywatch.io.Listing;
import org.berrywatch.io.Numbers;
import org.berrywatch.jobs.Programs;
import org.berrywatch.notify.Alert;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.testing.Packaged;
import org.berrywatch.testing.PickyMailServer;
import org.berrywatch.testing.Servers;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PackagedIT {
  @TempDir Path folder;
  private Packaged program;

  @BeforeEach
  void install() throws IOException {
    program = new Packaged(folder.resolve("my home"));
  }

  @AfterEach
  void stop() {
    program.close();
  }

  private void drop(String chain, String... runs) {
    Stream.of(runs)
        .forEach(
            run ->
                Fixtures.copy("demo/aln-switch/" + run, program.root.resolve(chain).resolve(run)));
  }

  @Test
  void theDemoEndsByItself() throws Exception {
    assertThat(program.run("demo")).as(program.log()).isZero();
    assertThat(program.log())
        .containsSubsequence(
            "aln: stable, 133.050",
            "aln-switch: unstable",
            "is firing",
            "aln-switch: stable, 307.567",
            "is resolved")
        .doesNotContain("slow-kernel", "Exception", "WARN", "does not hold");
    assertThat(program.log().lines().filter(line -> line.matches("(error|warning|note) .*")))
        .map(line -> line.substring(0, line.indexOf(':')))
        .containsExactly("error low-overlap-across", "note remedy-ready");
  }

  @Test
  void withoutItsNativeLibrariesItFallsBackAndSaysSo() throws Exception {
    program.environment.put("BERRYWATCH_JAVA_OPTS", "-Dberrywatch.native=/nowhere");
    assertThat(program.run("compute", Fixtures.of("aln-reduced"))).isZero();
    assertThat(program.log()).contains("132.525", "slow-kernel", "OpenBLAS did not load");
  }

  @Tag(Packaged.OUTSIDE)
  @Test
  void anAlertAndItsResolutionReachEveryChannel() throws Exception {
    String chain = "größe <b> `x`";
    try (var servers = new Servers(folder)) {
      servers.configure(program, "poll: 200ms\nsettle: 500ms\n");
      Fixtures.write(
          program.home.resolve(".config/berrywatch/routes/inbox.yaml"),
          Files.readString(Path.of("routes/examples/inbox.yaml")));
      drop(chain, "nonpolar", "polar");
      Process daemon = program.start("watch");
      program.until(
          () -> servers.mail.getReceivedMessages().length == 1 && servers.posts.size() == 1);
      assertThat(listeningSockets(daemon)).isEmpty();
      assertThat(program.run("watch", "--once")).isEqualTo(2);
      assertThat(program.log()).contains("host " + Host.name() + ", pid " + daemon.pid());
      drop(chain, "interp_1", "interp_2");
      program.until(
          () ->
              program.alerts().size() == 2
                  && servers.mail.getReceivedMessages().length == 2
                  && program.status().channels().stream().allMatch(c -> c.pending() == 0)
                  && program.status().chains().get(0).status() == Status.STABLE);
      daemon.destroy();
      assertThat(daemon.waitFor(10, TimeUnit.SECONDS)).isTrue();

      List<String> ids = program.alerts().stream().map(Alert::id).toList();
      MimeMessage[] mails = servers.mail.getReceivedMessages();
      assertThat(List.of(mails[0].getSubject(), mails[1].getSubject()))
          .containsExactly(
              "[berrywatch] " + chain + ": unstable, low-overlap-across",
              "[berrywatch] "
                  + chain
                  + ": resolved, stable, 307.567 µC/cm² on switching, as computed 308.096");
      assertThat(mails[0].getMessageID()).contains(ids.get(0));
      assertThat(mails[1].getHeader("In-Reply-To")).containsExactly(mails[0].getMessageID());
      assertThat(Servers.text(mails[0]))
          .contains("singular value 0.106", "Add 2 interpolated", "remedy-1");
      assertThat(((Multipart) mails[0].getContent()).getBodyPart(1).getFileName())
          .isEqualTo("report.html");
      assertThat(new ObjectMapper().readTree(servers.posts.get(0)).get("text").asText())
          .contains("größe &lt;b&gt; 'x': unstable");
      List<GetResponse> messages = servers.broker.drain();
      assertThat(messages)
          .extracting(m -> m.getProps().getType() + m.getProps().getDeliveryMode())
          .containsExactly("result2", "alert2", "result2", "alert2");
      assertThat(messages).extracting(m -> m.getProps().getMessageId()).containsSubsequence(ids);
      for (GetResponse message : messages) {
        Cli.validate(
            message.getProps().getType(), new String(message.getBody(), StandardCharsets.UTF_8));
      }
      assertThat(Listing.names(program.results.resolve(".inbox")))
          .hasSize(4)
          .contains("alert-" + ids.get(1) + ".json");
      assertThat(
              PosixFilePermissions.toString(
                  Files.getPosixFilePermissions(
                      program.results.resolve(chain).resolve("result.json"))))
          .isEqualTo("rw-------");
      assertThat(program.run("status", chain)).isZero();
      assertThat(program.log()).doesNotContain("Exception", Servers.SECRET);
      try (Stream<Path> files = Files.walk(program.home.resolve(".local"))) {
        assertThat(files.filter(Files::isRegularFile))
            .allSatisfy(
                file ->
                    assertThat(Files.readString(file, StandardCharsets.ISO_8859_1))
                        .doesNotContain(Servers.SECRET));
      }
    }
  }

  private static List<String> listeningSockets(Process process) throws IOException {
    Path self = Path.of("/proc/" + process.pid());
    String open =
        new Programs(System.getenv()).run(List.of("sh", "-c", "ls -l " + self + "/fd || true"));
    var found = new ArrayList<String>();
    for (Path table :
        Stream.of("net/tcp", "net/tcp6").map(self::resolve).filter(Files::exists).toList()) {
      Files.readAllLines(table).stream()
          .map(Numbers::words)
          .filter(row -> row.get(3).equals("0A") && open.contains("socket:[" + row.get(9) + "]"))
          .forEach(row -> found.add(row.get(1)));
    }
    return found;
  }

  @Test
  void fileEventsBringThePollForward() throws Exception {
    program.settings("poll: 1h\nsettle: 0s\n");
    program.start("watch");
    program.until(
        () ->
            program.log().contains("Watching")
                && Files.exists(program.results.resolve("status.json")));
    program.until(
        () -> {
          Files.writeString(
              Fixtures.copy("water-gamma/polar", program.root.resolve("w/polar")).resolve("note"),
              "again");
          return !program.status().chains().isEmpty();
        });
    assertThat(program.status().chains().get(0).chain()).isEqualTo("w");
  }

  @Test
  void cronAndSendmailNeedNoDaemonAndSeeNoSecret() throws Exception {
    Path sendmail =
        Fixtures.write(
            program.home.resolve("sendmail"),
            "#!/bin/sh\n{ echo \"$@\"; env; cat; } >>\"$HOME/mailbox\"\n");
    assertThat(sendmail.toFile().setExecutable(true)).isTrue();
    program.environment.put("API_TOKEN", Servers.SECRET);
    program.settings("settle: 0s\nmail: {to: me@example.org, sendmail: " + sendmail + "}\n");
    drop("x", "nonpolar", "polar");
    assertThat(
            List.of(
                program.run("watch", "--once"),
                program.run("watch", "--once"),
                program.run("doctor", "--send-test")))
        .as(program.log())
        .containsOnly(0);
    String mailbox = Files.readString(program.home.resolve("mailbox"));
    assertThat(mailbox)
        .containsOnlyOnce("Subject: [berrywatch] x: unstable")
        .contains("-i -- me@example.org", "Subject: [berrywatch] doctor: test")
        .doesNotContain(Servers.SECRET);
  }

  @Test
  void mailIsNotSentInTheClearWhenStartTlsIsAskedFor() throws Exception {
    try (var servers = new Servers(folder)) {
      servers.configure(program, "");
      Fixtures.edit(
          program.home.resolve(".config/berrywatch/berrywatch.yaml"),
          text -> text.replace("security: none", "security: starttls"));
      assertThat(program.run("doctor", "--send-test")).isEqualTo(2);
      assertThat(program.log())
          .contains(
              "FAIL  channel mail", "STARTTLS", "ok    channel queue", "ok    channel webhook");
      assertThat(servers.mail.getReceivedMessages()).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void noChildOutlivesTheDaemon(boolean politely) throws Exception {
    program.settings("poll: 200ms\nsettle: 0s\n");
    Fixtures.copy("aln-reduced", program.root.resolve("c"));
    // The computation's description is swapped for a pipe, at which it waits for ever unless it is
    // stopped.
    Path nice =
        Fixtures.write(
            program.home.resolve("bin/nice"),
            "#!/bin/sh\n"
                + "shift 2\n"
                + "for a; do case $a in *chain.json) rm \"$a\"; mkfifo \"$a\";; esac; done\n"
                + "exec \"$@\"\n");
    assertThat(nice.toFile().setExecutable(true)).isTrue();
    program.environment.merge("PATH", nice.getParent() + ":", (path, first) -> first + path);
    Process daemon = program.start("watch");
    List<ProcessHandle> children =
        await()
            .atMost(Packaged.PATIENCE)
            .until(
                () ->
                    daemon
                        .children()
                        .filter(child -> child.info().command().orElse("").endsWith("java"))
                        .toList(),
                found -> !found.isEmpty());
    await().during(Duration.ofSeconds(3)).until(() -> children.get(0).isAlive());
    assertThat(politely ? daemon.toHandle().destroy() : daemon.toHandle().destroyForcibly())
        .isTrue();
    assertThat(daemon.waitFor(10, TimeUnit.SECONDS)).isTrue();
    await()
        .atMost(Duration.ofSeconds(10))
        .until(() -> children.stream().allMatch(child -> child.info().command().isEmpty()));
  }

  @Test
  void aDetachedDaemonIsAskedAndStopped() throws Exception {
    program.settings("settle: 0s\n");
    drop("x", "nonpolar", "polar");
    try {
      assertThat(program.run("watch", "--detach")).as(program.log()).isZero();
      assertThat(program.run("watch", "--detach")).isEqualTo(2);
      program.until(
          () ->
              program.alerts().size() == 1
                  && program.status().chains().get(0).status() == Status.UNSTABLE);
      assertThat(List.of(program.run("status"), program.run("forget", "x"))).containsOnly(0);
      program.until(() -> program.alerts().size() == 2);
    } finally {
      assertThat(program.run("stop")).as(program.log()).isZero();
    }
    assertThat(program.run("watch", "--once")).isZero();
    assertThat(program.log())
        .containsSubsequence(
            "is watching",
            "Another berrywatch",
            "berrywatch.log",
            "has taken that up",
            "has stopped",
            "Computed 0 chains");
  }

  @Test
  void aRefusedRecipientKeepsTheMailFromNobodyElse() throws Exception {
    var got = new CopyOnWriteArrayList<String>();
    try (var server = new PickyMailServer("gone@", got)) {
      program.settings(
          "settle: 0s\nmail: {to: [me@localhost, gone@localhost], host: 127.0.0.1, port: "
              + server.port()
              + ", security: none}\n");
      drop("x", "nonpolar", "polar");
      assertThat(List.of(program.run("watch", "--once"), program.run("watch", "--once")))
          .containsOnly(0);
    }
    assertThat(got).filteredOn(line -> line.startsWith("Subject:")).hasSize(2);
    assertThat(program.status().problems())
        .singleElement()
        .satisfies(problem -> assertThat(problem.message()).contains("gone@localhost"));
  }

  /**
   * The property names a folder with the trust store of the RabbitMQ that listens on the next port
   * but three.
   */
  @Test
  @Tag(Packaged.OUTSIDE)
  @EnabledIfSystemProperty(named = "berrywatch.rabbitmq.tls", matches = ".+")
  void rabbitMqIsReachedOverTlsOnlyIfItsCertificateIsTrusted() throws Exception {
    program.settings(
        "queue: {host: localhost, port: "
            + (Integer.getInteger("berrywatch.rabbitmq") + 3)
            + ", tls: true}\n");
    assertThat(program.run("doctor", "--send-test")).isEqualTo(2);
    program.environment.put(
        "BERRYWATCH_JAVA_OPTS",
        "-Djavax.net.ssl.trustStorePassword=testing -Djavax.net.ssl.trustStore="
            + System.getProperty("berrywatch.rabbitmq.tls")
            + "/trust.p12");
    assertThat(program.run("doctor", "--send-test")).as(program.log()).isZero();
    assertThat(program.log())
        .containsSubsequence("FAIL  channel queue", "certif", "ok    channel queue");
  }
}
