package org.berrywatch.notify;

import jakarta.mail.Address;
import jakarta.mail.SendFailedException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.berrywatch.jobs.Programs;

/**
 * Tells a mail that reached some of its recipients from one that reached none.
 *
 * @deprecated The daemon now keeps what each recipient is owed.
 */
@Deprecated(since = "0.3")
public final class PartialDelivery {
  /** EX_NOUSER, with which sendmail ends after it has served the other recipients. */
  private static final int UNKNOWN_USER = 67;

  private PartialDelivery() {}

  /** The recipients that were refused while others were served; empty for any other failure. */
  public static List<String> missed(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof SendFailedException smtp
          && smtp.getValidSentAddresses() != null
          && smtp.getValidSentAddresses().length > 0) {
        return Stream.of(smtp.getInvalidAddresses(), smtp.getValidUnsentAddresses())
            .filter(Objects::nonNull)
            .flatMap(Arrays::stream)
            .map(Address::toString)
            .toList();
      }
      if (cause instanceof Programs.Failure sendmail && sendmail.exitCode() == UNKNOWN_USER) {
        return List.of("a recipient (" + sendmail.getMessage() + ")");
      }
    }
    return List.of();
  }
}
