package org.berrywatch.notify;

import jakarta.mail.MessagingException;
import jakarta.mail.internet.MimeMessage;
import java.nio.file.Path;
import java.time.Clock;
import org.berrywatch.settings.Settings;

/**
 * As in release 0.1.
 *
 * @deprecated Use {@link MailComposer}, which is the bean {@code mailComposer}.
 */
@Deprecated(since = "0.2")
public record Letters(Settings.Mail settings, Path results, Clock clock) {
  public static final int DIGEST = MailComposer.DIGEST;

  public String sender() {
    return current().sender();
  }

  public MimeMessage compose(Notice.Batch batch) throws MessagingException {
    return current().compose(batch);
  }

  private MailComposer current() {
    return new MailComposer(settings, results, clock);
  }
}
