package org.berrywatch.watch.scan;

import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.dft.Finding;
import org.berrywatch.io.ErrorText;
import org.berrywatch.io.Quantities;
import org.berrywatch.notify.Channel;
import org.berrywatch.notify.Courier;
import org.berrywatch.report.PlainText;
import org.berrywatch.settings.CampaignSettings;
import org.berrywatch.settings.Configuration;
import org.berrywatch.watch.state.ChainAlerts;
import org.berrywatch.watch.state.Couriers;
import org.berrywatch.watch.state.DaemonContext;
import org.berrywatch.watch.state.KnownRoot;
import org.berrywatch.watch.state.MachineTroubles;
import org.berrywatch.watch.state.StateStore;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Notices the daemon's own troubles: a root that is gone or hangs, and a step of a route that
 * fails.
 */
public final class Health {
  private static final Logger LOG = LoggerFactory.getLogger(Health.class);
  private static final Duration PATIENCE = Duration.ofMinutes(10);

  private static final String RECIPIENTS = "recipients ";

  private record Visit(Path root, Instant since) {}

  private final DaemonContext session;
  private final StateStore ledger;
  private final MachineTroubles troubles;
  private final Couriers couriers;
  private volatile @Nullable Visit visit;
  private @Nullable UncheckedIOException storageFailure;
  private String lastLogged = "";

  public Health(DaemonContext session, StateStore ledger, Couriers couriers) {
    this.session = session;
    this.ledger = ledger;
    troubles = ledger.troubles();
    this.couriers = couriers;
  }

  /** A poll begins, in which the troubles of the last one may be seen again. */
  public void beginLook() {
    troubles.nextLook();
  }

  Mounts mounts() {
    return new Mounts(ledger);
  }

  /**
   * A mount can be away for a moment, and a typing mistake cannot. The trouble ends in {@link
   * #checkMounts}, once all below the root is known to be there too.
   */
  public void checkRoot(Scanner.Scan scan) {
    Path root = scan.root();
    Optional<KnownRoot> known = ledger.root(root);
    boolean existed =
        scan.available()
            || known.filter(KnownRoot::existed).isPresent()
            || !ledger.chainsUnder(root).isEmpty()
            || !Files.notExists(root);
    if (!scan.available() && existed) {
      suspect(
          root,
          root,
          scan.fault(),
          scan.fault().equals(Mounts.UNMOUNTED)
              ? " If it is meant to be empty, put any file into it."
              : "");
    } else if (!scan.available()) {
      // Every call for another root ends this alert, so it would otherwise fire in every round of
      // cron.
      troubles.note(
          root.toString(),
          new MachineTroubles.Trouble(
              root.toString(),
              "",
              Finding.error(
                  Finding.Code.ROOT_UNAVAILABLE,
                  "The folder "
                      + root
                      + " does not exist and never has, so its name is most likely a typing"
                      + " mistake.",
                  "Correct it and start again. If it is yet to be made, it is watched from then"
                      + " on."),
              null),
          known.isEmpty() || !session.amongOthers());
    }
    ledger.remember(root, new KnownRoot(existed, known.map(KnownRoot::devices).orElse(Map.of())));
  }

  /** For a root that can be looked at: the file systems below it that are away. */
  void checkMounts(Path root, List<Mounts.Away> away) {
    if (away.isEmpty()) {
      troubles.end(root);
    } else {
      suspect(
          root,
          away.get(0).place(),
          away.get(0).fault(),
          " If it has gone for good, remove that link or folder, or drop its chains with"
              + " 'berrywatch forget'.");
    }
  }

  private void suspect(Path root, Path place, String fault, String wayOut) {
    troubles.suspect(
        root.toString(),
        new MachineTroubles.Trouble(
            root.toString(),
            root.toString(),
            Finding.error(
                Finding.Code.ROOT_UNAVAILABLE,
                "The watched folder " + place + " is unavailable: " + fault + ".",
                "Check its mount and permissions. Its results are kept, and watching goes on when"
                    + " it is back."
                    + wayOut),
            null));
  }

  /** Ends the troubles with roots, folders and channels that the settings no longer have. */
  public void endFormerTroubles() {
    Configuration configuration = session.configuration();
    Set<String> current =
        Stream.concat(
                configuration.roots().stream(),
                Stream.of(configuration.results(), configuration.state(), configuration.jobs()))
            .map(Path::toString)
            .collect(Collectors.toCollection(HashSet::new));
    for (CampaignSettings campaign : session.settings().campaigns()) {
      Path work = configuration.path(campaign.work());
      current.addAll(List.of(work.toString(), work.resolve("runs").toString()));
    }
    session
        .channels()
        .forEach(
            channel ->
                current.addAll(List.of(channelSubject(channel), recipientsSubject(channel))));
    troubles
        .all()
        .forEach(
            (cause, trouble) -> {
              boolean former =
                  !current.contains(trouble.subject())
                      || (cause.startsWith(RECIPIENTS) && !cause.equals(recipientsCause()));
              if (former
                  && !troubles.isAnotherCalls(trouble)
                  && configuration
                      .work()
                      .filter(Path.of(trouble.subject())::startsWith)
                      .isEmpty()) {
                troubles.remove(cause, ChainAlerts.ended("It is no longer in the settings."));
              }
            });
  }

  private static String channelSubject(Channel channel) {
    return "channel " + channel.name();
  }

  /** A refused recipient is a trouble of the list that has it, and ends when the list changes. */
  private String recipientsCause() {
    return RECIPIENTS + session.settings().mail().to();
  }

  private static String recipientsSubject(Channel channel) {
    return channel.name() + " recipients";
  }

  /** A channel that works, but not for one notice or one recipient, is told of on all channels. */
  public void checkChannels() {
    for (Courier courier : couriers.all().subList(1, couriers.all().size())) {
      Channel channel = courier.channel();
      if (!courier.refusal().isEmpty()) {
        troubles.raise(
            channelSubject(channel),
            Finding.error(
                Finding.Code.UNDELIVERED,
                "The channel "
                    + channel.name()
                    + " takes other notices, and keeps refusing one: "
                    + courier.refusal(),
                "Look in alerts.jsonl and in 'berrywatch status' for what you missed. It is tried"
                    + " again."));
      } else if (courier.state().failures() == 0) {
        troubles.end(channelSubject(channel));
      }
      Optional<List<String>> refused = session.sender().refusedRecipients(channel);
      if (refused.isPresent() && refused.get().isEmpty()) {
        troubles.end(recipientsSubject(channel));
      } else if (refused.isPresent()) {
        troubles.note(
            recipientsCause(),
            troubles.trouble(
                recipientsSubject(channel),
                Finding.error(
                    Finding.Code.UNDELIVERED,
                    "The mail server refuses "
                        + String.join(", ", refused.get())
                        + ". The other recipients get their mail.",
                    "Correct mail.to in the settings.")),
            true);
      }
    }
  }

  /** Runs work that reads under a root, and so may hang. */
  public <T> T visiting(Path root, Supplier<T> work) {
    visit = new Visit(root, session.clock().instant());
    try {
      return work.get();
    } finally {
      visit = null;
    }
  }

  /**
   * Runs on a thread of its own, because a call into a hung network file system can neither time
   * out nor be interrupted. The next scan that ends resolves the alert.
   */
  public void checkForHang() {
    Visit current = visit;
    if (current != null && session.clock().instant().isAfter(current.since.plus(PATIENCE))) {
      troubles.raise(
          current.root,
          Finding.error(
              Finding.Code.ROOT_UNAVAILABLE,
              "A look into "
                  + current.root
                  + " has not ended after "
                  + Quantities.spoken(PATIENCE)
                  + ", and every chain waits for it.",
              "Its file system may hang. Watching goes on when it answers; to watch the others"
                  + " meanwhile, restart without this root."));
    }
  }

  /** A step that failed is taken again at a later tick, so its cause is logged only once. */
  public void stepFailed(Exception failure) {
    String cause = ErrorText.describe(failure);
    if (!cause.equals(lastLogged)) {
      lastLogged = cause;
      LOG.error(PlainText.line(cause), failure instanceof UncheckedIOException ? null : failure);
    }
    if (failure instanceof UncheckedIOException unstored) {
      storageFailure = unstored;
      Path state = session.configuration().state();
      troubles.raise(
          state,
          Finding.error(
              Finding.Code.DISK_FULL,
              "Nothing can be recorded: " + cause + ".",
              "Free some space or quota in " + state + ". Work goes on by itself after that."));
    }
  }

  public boolean canStore() {
    return storageFailure == null;
  }

  /** For {@code --once}, which cannot wait for the disk to get room. */
  public void requireStorage() {
    if (storageFailure != null) {
      throw storageFailure;
    }
  }
}
