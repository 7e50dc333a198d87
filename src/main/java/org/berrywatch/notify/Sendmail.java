package org.berrywatch.notify;

import jakarta.mail.MessagingException;
import jakarta.mail.internet.MimeMessage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.stream.Stream;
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
    programs.run(
        Stream.concat(Stream.of(settings.sendmail(), "-i", "--"), settings.to().stream()).toList(),
        text);
  }
}
