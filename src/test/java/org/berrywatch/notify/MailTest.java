package org.berrywatch.notify;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import jakarta.mail.Address;
import jakarta.mail.MessagingException;
import jakarta.mail.Multipart;
import jakarta.mail.SendFailedException;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.berrywatch.jobs.Programs;
import org.berrywatch.settings.Settings;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.testing.Servers;
import org.berrywatch.testing.TestClock;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MailTest {
  private static final List<String> BOTH = List.of("a@example.org", "b@example.org");

  @TempDir Path folder;
  private Settings.Mail settings;

  @BeforeEach
  void readSettings() throws IOException {
    String yaml = "mail: {to: [a@example.org, b@example.org], from: me@example.org, sendmail: %s}";
    settings = Notices.settings(folder, yaml.formatted(folder.resolve("sendmail"))).mail();
  }

  private MimeMessage compose(Notice.Batch batch) throws MessagingException {
    return new MailComposer(settings, folder, new TestClock()).compose(batch);
  }

  private void sendThrough(String script) throws IOException, MessagingException {
    Path program = Files.writeString(folder.resolve("sendmail"), "#!/bin/sh\n" + script + "\n");
    assertThat(program.toFile().setExecutable(true)).isTrue();
    new Sendmail(settings, new Programs(Map.of("PATH", "/usr/bin:/bin")))
        .send(compose(Notices.batch(Notices.firing("x"))));
  }

  @Test
  void aResolutionIsThreadedUnderItsAlert() throws Exception {
    Notice firing = Notices.firing("x");
    MimeMessage alert = compose(Notices.batch(firing));
    MimeMessage end = compose(Notices.batch(Notices.resolving(firing)));
    assertThat(alert.getSubject()).isEqualTo("[berrywatch] x: unwritable");
    assertThat(alert.getHeader("References")).isNull();
    assertThat(Servers.text(alert)).contains("It is broken.", "  id " + firing.id(), "index.html");
    assertThat(end.getSubject()).endsWith("x: resolved, the cause of its alert is gone");
    assertThat(end.getHeader("In-Reply-To")).containsExactly(alert.getMessageID());
    assertThat(end.getHeader("References")).containsExactly(alert.getMessageID());
  }

  @Test
  void aResultHasItsReportAttachedUnlessItIsInADigest() throws Exception {
    Notice result = Notice.of(Cli.compute(Fixtures.of("water-gamma")));
    var parts = (Multipart) compose(Notices.batch(result)).getContent();
    assertThat(parts.getBodyPart(1).getFileName()).isEqualTo("report.html");

    Notice firing = Notices.firing("x");
    var notices = new ArrayList<>(Collections.nCopies(4, result));
    notices.addAll(List.of(firing, Notices.resolving(Notices.firing("y"))));
    MimeMessage digest = compose(new Notice.Batch(notices));
    assertThat(digest.getSubject()).endsWith("6 notices: 1 other, 1 resolved, 4 stable");
    assertThat(((Multipart) digest.getContent()).getCount()).isOne();
    assertThat(digest.getHeader("References")[0]).startsWith("<" + firing.id());
    assertThat(Servers.text(digest)).contains("x: unwritable\n  It is broken. Mend it.\n  id ");
  }

  @Test
  void aRecipientWhoHasTheMailIsLeftOut() throws Exception {
    var batch = new Notice.Batch(List.of(Notices.firing("x")), List.of("a@example.org"));
    assertThat(compose(batch).getHeader("To")).containsExactly("b@example.org");
  }

  @Test
  void sendmailGetsTheEnvelopeAndTheSystemsLineEnds() throws Exception {
    sendThrough("echo \"$*\" >\"$0.words\"; cat >\"$0.mail\"");
    assertThat(folder.resolve("sendmail.words"))
        .hasContent("-i -f me@example.org -- a@example.org b@example.org");
    assertThat(folder.resolve("sendmail.mail"))
        .content()
        .contains("Subject: ")
        .doesNotContain("\r");
  }

  @ParameterizedTest
  @CsvSource({
    "67, b@example.org... User unknown, [a@example.org], [b@example.org]",
    "67, who?, '[a@example.org, b@example.org]', [a recipient (",
    "75, b@example.org... Try later, [], []"
  })
  void sendmailSaysWhomItDoesNotKnow(int code, String words, String taken, String refused) {
    Throwable failure =
        catchThrowable(() -> sendThrough("cat >/dev/null; echo '" + words + "'; exit " + code));
    MailOutcome outcome = MailOutcome.of(new IllegalStateException(failure), BOTH);
    assertThat(outcome.taken()).hasToString(taken);
    assertThat(outcome.refused().toString()).startsWith(refused);
  }

  @Test
  void aRecipientWhomTheServerDefersIsStillOwed() throws MessagingException {
    Address[] sent = InternetAddress.parse("A <a@example.org>");
    Address[] deferred = InternetAddress.parse("b@example.org");
    var failure = new SendFailedException("450", null, sent, deferred, null);
    assertThat(MailOutcome.of(new IOException(failure), BOTH).served())
        .containsExactly("a@example.org");
  }
}
