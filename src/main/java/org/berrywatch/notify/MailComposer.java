package org.berrywatch.notify;

import jakarta.mail.Message;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeBodyPart;
import jakarta.mail.internet.MimeMessage;
import jakarta.mail.internet.MimeMultipart;
import jakarta.mail.internet.MimeUtility;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.io.Host;
import org.berrywatch.report.ChainReport;
import org.berrywatch.settings.Settings;

/** Writes one mail for a batch: a notice in full, or a digest of many. */
public record MailComposer(Settings.Mail settings, Path results, Clock clock) {
  public static final int DIGEST = 250;

  /** Up to this many notices are given in full, each alert with its report. */
  private static final int IN_FULL = 5;

  private static final int LARGEST_REPORT = 1 << 20;

  public String sender() {
    return settings.from().isEmpty()
        ? System.getProperty("user.name") + "@" + Host.name()
        : settings.from();
  }

  public MimeMessage compose(Notice.Batch batch) throws MessagingException {
    List<Notice> notices = batch.notices();
    String id = notices.get(0).id() + (notices.size() == 1 ? "" : "." + notices.size());
    var mail =
        new MimeMessage(Session.getInstance(new Properties())) {
          @Override
          protected void updateMessageID() throws MessagingException {
            setHeader("Message-ID", "<" + id + "@berrywatch>");
          }
        };
    mail.setFrom(new InternetAddress(sender()));
    mail.setRecipients(Message.RecipientType.TO, String.join(",", batch.owedAmong(settings.to())));
    mail.setSentDate(Date.from(clock.instant()));
    mail.setHeader("Auto-Submitted", "auto-generated");
    thread(mail, notices);
    mail.setSubject(
        "[berrywatch] " + (notices.size() == 1 ? notices.get(0).headline() : tally(notices)),
        "UTF-8");
    var parts = new MimeMultipart();
    boolean inFull = notices.size() <= IN_FULL;
    parts.addBodyPart(
        part(
            notices.stream()
                    .map(n -> (inFull ? n.text() : n.brief() + "\n") + "  id " + n.id() + "\n\n")
                    .collect(Collectors.joining())
                + "All results: "
                + results.resolve("index.html")
                + "\n",
            "plain"));
    for (Notice notice : inFull ? notices : List.<Notice>of()) {
      String report = notice.result() == null ? "" : ChainReport.html(notice.result());
      if (!report.isEmpty() && report.length() < LARGEST_REPORT) {
        MimeBodyPart attachment = part(report, "html");
        attachment.setFileName(
            notices.size() == 1 ? "report.html" : "report-" + parts.getCount() + ".html");
        parts.addBodyPart(attachment);
      }
    }
    mail.setContent(parts);
    mail.saveChanges();
    return mail;
  }

  /**
   * Puts a resolved notice under its alert. A digest has an id of its own, so it refers to the ids
   * of its alerts, as their resolved notices will.
   */
  private static void thread(MimeMessage mail, List<Notice> notices) throws MessagingException {
    List<Alert> alerts = notices.stream().map(Notice::alert).filter(Objects::nonNull).toList();
    List<String> resolved =
        alerts.stream()
            .map(Alert::resolves)
            .filter(Objects::nonNull)
            .map(id -> "<" + id + "@berrywatch>")
            .toList();
    Stream<String> fired =
        alerts.stream()
            .filter(alert -> alert.resolves() == null && notices.size() > 1)
            .map(alert -> "<" + alert.id() + "@berrywatch>");
    String references = Stream.concat(fired, resolved.stream()).collect(Collectors.joining(" "));
    if (!references.isEmpty()) {
      mail.setHeader("References", MimeUtility.fold("References: ".length(), references));
    }
    if (!resolved.isEmpty()) {
      mail.setHeader("In-Reply-To", resolved.get(resolved.size() - 1));
    }
  }

  private static MimeBodyPart part(String text, String subtype) throws MessagingException {
    var part = new MimeBodyPart();
    part.setText(text, "UTF-8", subtype);
    return part;
  }

  static String tally(List<Notice> notices) {
    Map<String, Long> counts =
        notices.stream()
            .collect(
                Collectors.groupingBy(
                    n ->
                        n.alert() != null && n.alert().state() == Alert.State.RESOLVED
                            ? "resolved"
                            : n.result() != null ? n.result().status().toString() : "other",
                    TreeMap::new,
                    Collectors.counting()));
    return notices.size()
        + " notices: "
        + counts.entrySet().stream()
            .map(e -> e.getValue() + " " + e.getKey())
            .collect(Collectors.joining(", "));
  }
}
