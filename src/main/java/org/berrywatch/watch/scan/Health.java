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
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.berrywatch.dft.Finding;
import org.berrywatch.io.ErrorText;
import org.berrywatch.io.FullDisk;
import org.berrywatch.io.Quantities;
import org.berrywatch.notify.Channel;
import org.berrywatch.notify.Courier;
import org.berrywatch.report.PlainText;
import org.berrywatch.settings.CampaignSettings;
import org.berrywatch.settings.Configuration;
import org.berrywatch.store.Database;
import org.berrywatch.watch.state.ChainAlerts;
import org.berrywatch.watch.state.DaemonContext;
import org.berrywatch.watch.state.KnownRoot;
import org.berrywatch.watch.state.MachineTroubles;
import org.berrywatch.watch.state.MachineTroubles.Trouble;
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

  private final DaemonContext context;
  private final StateStore store;
  private final MachineTroubles troubles;
  private volatile @Nullable Visit visit;
  private @Nullable UncheckedIOException storageFailure;
  private String lastLogged = "";

  public Health(DaemonContext context, StateStore store) {
    this.context = context;
    this.store = store;
    troubles = store.troubles();
  }

  Mounts mounts() {
    return new Mounts(store);
  }

  /**
   * A mount can be away for a moment, and a typing mistake cannot. The trouble ends in {@link
   * #checkMounts}, once all below the root is known to be there too.
   */
  public void checkRoot(Scanner.Scan scan) {
    Path root = scan.root();
    Optional<KnownRoot> known = store.root(root);
    boolean existed =
        scan.available()
            || known.filter(KnownRoot::existed).isPresent()
            || !store.chainsUnder(root).isEmpty()
            || !Files.notExists(root);
    if (!scan.available() && existed) {
      String wayOut = scan.unmounted() ? " If it is meant to be empty, put any file into it." : "";
      suspect(root, unavailable(root, scan.fault(), wayOut));
    } else if (!scan.available()) {
      // Every call for another root ends this alert, so it would otherwise fire in every round of
      // cron.
      var trouble = new Trouble(root.toString(), "", neverExisted(root), null);
      troubles.note(root.toString(), trouble, known.isEmpty() || !context.amongOthers());
    }
    store.remember(root, new KnownRoot(existed, known.map(KnownRoot::devices).orElse(Map.of())));
  }

  /** Takes note of the first file system that is away below a root which can be looked at. */
  void checkMounts(Path root, Optional<Mounts.Away> away) {
    String wayOut =
        " If it has gone for good, remove that link or folder, or drop its chains with 'berrywatch"
            + " forget'.";
    away.ifPresentOrElse(
        mount -> suspect(root, unavailable(mount.place(), mount.fault(), wayOut)),
        () -> troubles.end(root));
  }

  private void suspect(Path root, Finding finding) {
    troubles.suspect(root.toString(), new Trouble(root.toString(), root.toString(), finding, null));
  }

  /** Ends the troubles with roots, folders and channels that the settings no longer have. */
  public void endFormerTroubles() {
    Configuration configuration = context.configuration();
    var current = new HashSet<String>();
    Stream.of(configuration.results(), configuration.state(), configuration.jobs())
        .forEach(folder -> current.add(folder.toString()));
    configuration.roots().forEach(root -> current.add(root.toString()));
    for (CampaignSettings campaign : context.settings().campaigns()) {
      Path work = configuration.path(campaign.work());
      current.addAll(List.of(work.toString(), work.resolve("runs").toString()));
    }
    for (Channel channel : context.channels()) {
      current.addAll(List.of(channelSubject(channel), recipientsSubject(channel)));
    }
    for (Map.Entry<String, Trouble> entry : troubles.all().entrySet()) {
      String cause = entry.getKey();
      String subject = entry.getValue().subject();
      boolean ofFormerList = cause.startsWith(RECIPIENTS) && !cause.equals(recipientsCause());
      if ((ofFormerList || !current.contains(subject))
          && !troubles.isAnotherCalls(entry.getValue())
          && configuration.work().filter(Path.of(subject)::startsWith).isEmpty()) {
        troubles.remove(cause, ChainAlerts.ended("It is no longer in the settings."));
      }
    }
  }

  private static String channelSubject(Channel channel) {
    return "channel " + channel.name();
  }

  /** A refused recipient is a trouble of the list that has it, and ends when the list changes. */
  private String recipientsCause() {
    return RECIPIENTS + context.settings().mail().to();
  }

  private static String recipientsSubject(Channel channel) {
    return channel.name() + " recipients";
  }

  /** A channel that works, but not for one notice or one recipient, is told of on all channels. */
  public void checkChannels() {
    List<Courier> couriers = store.couriers().all();
    for (Courier courier : couriers.subList(1, couriers.size())) {
      Channel channel = courier.channel();
      if (!courier.refusal().isEmpty()) {
        troubles.raise(channelSubject(channel), refusedNotice(courier));
      } else if (courier.state().failures() == 0) {
        troubles.end(channelSubject(channel));
      }
      Optional<List<String>> refused = context.sender().refusedRecipients(channel);
      if (refused.isPresent() && refused.get().isEmpty()) {
        troubles.end(recipientsSubject(channel));
      } else if (refused.isPresent()) {
        troubles.raise(recipientsCause(), recipientsSubject(channel), refusedMail(refused.get()));
      }
    }
  }

  /** Runs work that reads under a root, and so may hang. */
  public <T> T visiting(Path root, Supplier<T> work) {
    visit = new Visit(root, context.now());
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
    if (current != null && context.now().isAfter(current.since.plus(PATIENCE))) {
      troubles.raise(current.root, hanging(current.root));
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
      Path state = context.configuration().state();
      if (failure instanceof Database.CannotStore || FullDisk.caused(failure)) {
        troubles.raise(state, unrecorded(state, cause));
      } else {
        // Under a cause of its own, it cannot hold back the alert on a disk that fills up later.
        troubles.raise("file", state, inaccessible(cause));
      }
    }
  }

  public boolean canStore() {
    return storageFailure == null;
  }

  /** Throws if something could not be stored, since {@code --once} cannot wait for room. */
  public void requireStorage() {
    if (storageFailure != null) {
      throw storageFailure;
    }
  }

  private static Finding unavailable(Path place, String fault, String wayOut) {
    return Finding.error(
        Finding.Code.ROOT_UNAVAILABLE,
        "The watched folder %s is unavailable: %s.".formatted(place, fault),
        "Check its mount and permissions. Its results are kept, and watching goes on when it is"
            + " back."
            + wayOut);
  }

  private static Finding neverExisted(Path root) {
    return Finding.error(
        Finding.Code.ROOT_UNAVAILABLE,
        "The folder %s does not exist and never has, so its name is most likely a typing mistake."
            .formatted(root),
        "Correct it and start again. If it is yet to be made, it is watched from then on.");
  }

  private static Finding hanging(Path root) {
    return Finding.error(
        Finding.Code.ROOT_UNAVAILABLE,
        "A look into %s has not ended after %s, and every chain waits for it."
            .formatted(root, Quantities.spoken(PATIENCE)),
        "Its file system may hang. Watching goes on when it answers; to watch the others meanwhile,"
            + " restart without this root.");
  }

  private static Finding refusedNotice(Courier courier) {
    return Finding.error(
        Finding.Code.UNDELIVERED,
        "The channel %s takes other notices, and keeps refusing one: %s"
            .formatted(courier.channel().name(), courier.refusal()),
        "Look in alerts.jsonl and in 'berrywatch status' for what you missed. It is tried again.");
  }

  private static Finding refusedMail(List<String> recipients) {
    return Finding.error(
        Finding.Code.UNDELIVERED,
        "The mail server refuses %s. The other recipients get their mail."
            .formatted(String.join(", ", recipients)),
        "Correct mail.to in the settings.");
  }

  private static Finding inaccessible(String cause) {
    return Finding.error(
        Finding.Code.UNREADABLE,
        "Work is held up by a file or folder: " + cause + ".",
        "Check its mount and permissions. Work goes on by itself after that.");
  }

  private static Finding unrecorded(Path state, String cause) {
    return Finding.error(
        Finding.Code.DISK_FULL,
        "Nothing can be recorded: " + cause + ".",
        "Free some space or quota in " + state + ". Work goes on by itself after that.");
  }
}
