package org.berrywatch.notify;

import jakarta.mail.SendFailedException;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.commons.lang3.stream.Streams;
import org.berrywatch.jobs.Programs;
import org.jspecify.annotations.Nullable;

/**
 * What became of a mail that failed for some of its recipients.
 *
 * @param taken those who have it
 * @param refused those for whom the server will never take it
 */
public record MailOutcome(List<String> taken, List<String> refused) {
  /** EX_NOUSER, with which sendmail ends after it has served the other recipients. */
  private static final int UNKNOWN_USER = 67;

  /**
   * For a failure that says nothing of single recipients, nobody has it and nobody has refused it.
   */
  public static MailOutcome of(Throwable failure, List<String> recipients) {
    var smtp = ExceptionUtils.throwableOfType(failure, SendFailedException.class);
    if (smtp != null) {
      return new MailOutcome(
          among(recipients, smtp.getValidSentAddresses()),
          among(recipients, smtp.getInvalidAddresses()));
    }
    var sendmail = ExceptionUtils.throwableOfType(failure, Programs.Failure.class);
    if (sendmail == null || sendmail.exitCode() != UNKNOWN_USER) {
      return new MailOutcome(List.of(), List.of());
    }
    // sendmail names the unknown ones, as in "nobody@example.org... User unknown".
    String said = String.valueOf(sendmail.getMessage());
    String[] words = said.replaceAll("\\.{2,}|\\.(?=\\s|$)", " ").split("[^-+.@\\w]+", -1);
    List<String> named = recipients.size() == 1 ? recipients : among(recipients, words);
    return new MailOutcome(
        recipients.stream().filter(recipient -> !named.contains(recipient)).toList(),
        named.isEmpty() ? List.of("a recipient (" + said + ")") : named);
  }

  private static List<String> among(List<String> recipients, Object @Nullable [] addresses) {
    List<String> plain = Streams.of(addresses).map(one -> address(one.toString())).toList();
    return recipients.stream().filter(recipient -> plain.contains(address(recipient))).toList();
  }

  /** A recipient's address, without the name that may stand before it. */
  static String address(String recipient) {
    return recipient.replaceFirst(".*<(.*)>.*", "$1").strip();
  }

  /** The recipients who are no longer owed the mail. */
  public List<String> served() {
    return Stream.concat(taken.stream(), refused.stream()).toList();
  }
}
