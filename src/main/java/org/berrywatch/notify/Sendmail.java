package org.berrywatch.notify;

import jakarta.mail.MessagingException;
import jakarta.mail.internet.MimeMessage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.berrywatch.jobs.Programs;
import org.berrywatch.settings.Settings;

/** Hands mail to the local sendmail. */
public record Sendmail(Settings.Mail settings, Programs programs) {
  public void send(MimeMessage mail) throws IOException, MessagingException {
    var bytes = new ByteArrayOutputStream();
    mail.writeTo(bytes);
    // sendmail wants the system's own line ends.
    String text = bytes.toString(StandardCharsets.ISO_8859_1).replace("\r\n", "\n");
    var command = new ArrayList<>(List.of(settings.sendmail(), "-i"));
    // sendmail takes the envelope's sender from here, and never from the header.
    if (!settings.from().isEmpty()) {
      command.addAll(List.of("-f", MailOutcome.address(settings.from())));
    }
    command.add("--");
    for (var recipient : mail.getAllRecipients()) {
      command.add(MailOutcome.address(recipient.toString()));
    }
    programs.run(command, text.getBytes(StandardCharsets.ISO_8859_1));
  }
}
