package org.berrywatch.notify;

import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.Finding.Code;
import org.berrywatch.io.Json;
import org.berrywatch.report.Headline;
import org.berrywatch.report.PlainText;
import org.jspecify.annotations.Nullable;

/**
 * A result, or an alert with the result that raised it, if one did. The id is the same at every
 * attempt.
 */
public record Notice(String id, String chain, @Nullable Alert alert, @Nullable ChainResult result) {
  /**
   * Notices that go out together.
   *
   * @param served the recipients who are no longer owed them
   */
  public record Batch(List<Notice> notices, List<String> served) {
    public Batch(List<Notice> notices) {
      this(notices, List.of());
    }

    /** The recipients who have not yet received this batch. */
    public List<String> pendingRecipients(List<String> recipients) {
      return recipients.stream().filter(recipient -> !served.contains(recipient)).toList();
    }
  }

  public static Notice of(ChainResult result) {
    return new Notice(UUID.randomUUID().toString(), result.chain(), null, result);
  }

  public static Notice of(Alert alert, @Nullable ChainResult result) {
    return new Notice(alert.id(), alert.chain(), alert, result);
  }

  public String type() {
    return alert == null ? "result" : "alert";
  }

  /**
   * Whether an earlier notice would mislead if it came after this one: the alert that this ends, or
   * an older verdict of its chain.
   */
  boolean outdates(Notice earlier) {
    return (alert != null && earlier.id.equals(alert.resolves()))
        || (chain.equals(earlier.chain)
            && result != null
            && earlier.result != null
            && type().equals(earlier.type())
            && !earlier.isResolution());
  }

  boolean isResolution() {
    return alert != null && alert.state() == Alert.State.RESOLVED;
  }

  private List<Finding> findings() {
    return alert != null ? alert.findings() : Objects.requireNonNull(result).findings();
  }

  /** Whether it tells that a campaign has ended, which is both a result and worth a mail. */
  boolean isNews() {
    return alert != null && findings().stream().anyMatch(f -> f.code() == Code.CAMPAIGN_ENDED);
  }

  /** The JSON of the contract. */
  public String json() {
    return Json.line(alert != null ? alert : Objects.requireNonNull(result));
  }

  /** The chain and its verdict, on one line. */
  public String headline() {
    if (isNews()) {
      return PlainText.line(chain + " has ended with " + findings().get(0).message());
    }
    String start = PlainText.line(chain) + (isResolution() ? ": resolved, " : ": ");
    if (result != null) {
      return start + Headline.verdict(result);
    }
    return start
        + (isResolution() ? "the cause of its alert is gone" : PlainText.codes(findings()));
  }

  /** The cause, the numbers and what to run next. */
  String text() {
    return result != null
        ? PlainText.of(result) + "\nFolder: " + PlainText.line(result.source().folder()) + "\n"
        : headline() + "\n" + PlainText.findings(findings());
  }

  /** The headline with the first cause and every remedy. */
  String brief() {
    return Stream.concat(
            findings().stream().filter(f -> f.severity() == Finding.Severity.ERROR).limit(1),
            findings().stream().filter(f -> f.code() == Code.REMEDY_READY))
        .map(f -> PlainText.line(f.message()) + " " + PlainText.line(f.remedy().replace('\n', ' ')))
        .reduce(headline(), (text, line) -> text + "\n  " + line);
  }
}
