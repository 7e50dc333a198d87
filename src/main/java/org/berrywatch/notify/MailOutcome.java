package org.berrywatch.notify;

import jakarta.mail.Address;
import jakarta.mail.SendFailedException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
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
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof SendFailedException smtp) {
        return new MailOutcome(
            among(recipients, smtp.getValidSentAddresses()),
            among(recipients, smtp.getInvalidAddresses()));
      }
      if (cause instanceof Programs.Failure sendmail && sendmail.exitCode() == UNKNOWN_USER) {
        String said = String.valueOf(sendmail.getMessage());
        List<String> named =
            recipients.stream()
                .filter(
                    recipient ->
                        recipients.size() == 1
                            || List.of(
                                    said.replaceAll("\\.{2,}|\\.(?=\\s|$)", " ")
                                        .split("[^-+.@\\w]+", -1))
                                .contains(address(recipient)))
                .toList();
        return new MailOutcome(
            recipients.stream().filter(recipient -> !named.contains(recipient)).toList(),
            named.isEmpty() ? List.of("a recipient (" + said + ")") : named);
      }
    }
    return new MailOutcome(List.of(), List.of());
  }

  private static List<String> among(List<String> recipients, Address @Nullable [] addresses) {
    List<String> plain =
        Stream.ofNullable(addresses)
            .flatMap(Arrays::stream)
            .map(one -> address(one.toString()))
            .toList();
    return recipients.stream().filter(recipient -> plain.contains(address(recipient))).toList();
  }

  /** Without the name that may stand before it. */
  public static String address(String recipient) {
    return recipient.replaceFirst(".*<(.*)>.*", "$1").strip();
  }

  /** Those who are no longer owed it. */
  public List<String> served() {
    return Stream.concat(taken.stream(), refused.stream()).toList();
  }
}
