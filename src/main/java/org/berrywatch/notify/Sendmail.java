package org.berrywatch.notify;

import jakarta.mail.MessagingException;
import jakarta.mail.internet.MimeMessage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.berrywatch.jobs.Programs;
import org.berrywatch.settings.Settings;

/** Hands mail to the local sendmail. */
public record Sendmail(Settings.Mail settings, Programs programs) {
  public void send(MimeMessage mail) throws IOException, MessagingException {
    var bytes = new ByteArrayOutputStream();
    mail.writeTo(bytes);
    // sendmail wants the system's own line ends.
    byte[] text =
        bytes
            .toString(StandardCharsets.ISO_8859_1)
            .replace("\r\n", "\n")
            .getBytes(StandardCharsets.ISO_8859_1);
    var command = new ArrayList<>(List.of(settings.sendmail(), "-i"));
    // sendmail takes the envelope's sender from here, and never from the header.
    if (!settings.from().isEmpty()) {
      command.addAll(List.of("-f", MailOutcome.address(settings.from())));
    }
    command.add("--");
    Arrays.stream(mail.getAllRecipients())
        .map(to -> MailOutcome.address(to.toString()))
        .forEach(command::add);
    programs.run(command, text);
  }
}
