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
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import java.util.Objects;
import java.util.Properties;
import java.util.StringJoiner;
import java.util.TreeMap;
import org.berrywatch.io.Host;
import org.berrywatch.report.ChainReport;
import org.berrywatch.settings.Settings;

/** Writes one mail for a batch: a notice in full, or a digest of many. */
public record MailComposer(Settings.Mail settings, Path results, Clock clock) {
  public static final int DIGEST = 250;

  /** Up to this many notices are given in full, each alert with its report. */
  private static final int IN_FULL = 5;

  private static final int LARGEST_REPORT = 1 << 20;

  private String sender() {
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
            setHeader("Message-ID", messageId(id));
          }
        };
    mail.setFrom(new InternetAddress(sender()));
    mail.setRecipients(
        Message.RecipientType.TO, String.join(",", batch.pendingRecipients(settings.to())));
    mail.setSentDate(Date.from(clock.instant()));
    mail.setHeader("Auto-Submitted", "auto-generated");
    thread(mail, notices);
    String subject = notices.size() == 1 ? notices.get(0).headline() : tally(notices);
    mail.setSubject("[berrywatch] " + subject, "UTF-8");
    boolean inFull = notices.size() <= IN_FULL;
    var text = new StringBuilder();
    for (Notice notice : notices) {
      text.append(inFull ? notice.text() : notice.brief() + "\n");
      text.append("  id ").append(notice.id()).append("\n\n");
    }
    var parts = new MimeMultipart();
    parts.addBodyPart(part(text + "All results: " + results.resolve("index.html") + "\n", "plain"));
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
    var fired = new ArrayList<String>();
    var resolved = new ArrayList<String>();
    for (Alert alert : notices.stream().map(Notice::alert).filter(Objects::nonNull).toList()) {
      if (alert.resolves() != null) {
        resolved.add(messageId(alert.resolves()));
      } else if (notices.size() > 1) {
        fired.add(messageId(alert.id()));
      }
    }
    String references = (String.join(" ", fired) + " " + String.join(" ", resolved)).strip();
    if (!references.isEmpty()) {
      mail.setHeader("References", MimeUtility.fold("References: ".length(), references));
    }
    if (!resolved.isEmpty()) {
      mail.setHeader("In-Reply-To", resolved.get(resolved.size() - 1));
    }
  }

  private static String messageId(String id) {
    return "<" + id + "@berrywatch>";
  }

  private static MimeBodyPart part(String text, String subtype) throws MessagingException {
    var part = new MimeBodyPart();
    part.setText(text, "UTF-8", subtype);
    return part;
  }

  /** The subject of a digest, such as "3 notices: 1 resolved, 2 stable". */
  private static String tally(List<Notice> notices) {
    var counts = new TreeMap<String, Integer>();
    for (Notice notice : notices) {
      String status = notice.result() == null ? "other" : notice.result().status().toString();
      counts.merge(notice.isResolution() ? "resolved" : status, 1, Integer::sum);
    }
    var subject = new StringJoiner(", ", notices.size() + " notices: ", "");
    counts.forEach((word, count) -> subject.add(count + " " + word));
    return subject.toString();
  }
}
