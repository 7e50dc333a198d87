package org.berrywatch.campaign;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.berrywatch.campaign.strategy.CrystalRecord;
import org.berrywatch.campaign.strategy.InboxStructure;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.dft.Finding;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.GivenPaths;

/** Gives each structure of the inbox a stored record. */
final class InboxIntake {
  /** Some codes cut long paths, and some scripts stumble over blanks. */
  private static final int LONGEST_FOLDER = 60;

  /** What a file holds, beside the structure that is stored for it. */
  private enum Holds {
    THE_SAME,
    ANOTHER,
    UNKNOWN
  }

  private record Sight(String content, Holds holds) {}

  private final CampaignContext context;
  private final CampaignStore store;
  private final Inbox inbox = new Inbox();
  private final Map<String, Sight> sights = new HashMap<>();

  InboxIntake(CampaignContext context) {
    this.context = context;
    store = context.store;
    store.all().forEach(crystal -> context.host.reserve(crystal.chain()));
  }

  /** Whether the inbox still holds this very structure. Nothing is started for one it lacks. */
  boolean wants(CrystalRecord crystal) {
    Sight sight = sights.get(crystal.file());
    return sight != null && sight.holds != Holds.ANOTHER;
  }

  /** Whether its file was read once, and cannot be now. */
  boolean hasLostSightOf(CrystalRecord crystal) {
    Sight sight = sights.get(crystal.file());
    return sight != null && sight.holds == Holds.UNKNOWN && crystal.given() != null;
  }

  /** Runs are given up only for a file that is seen to hold another structure. */
  private Holds compare(CrystalRecord old, String content) {
    InboxStructure given = old.given();
    boolean sameText = content.equals(old.content());
    if (content.equals(Inbox.UNREADABLE)) {
      return Holds.UNKNOWN;
    } else if (sameText && (given != null || old.layouts().isEmpty())) {
      return Holds.THE_SAME;
    } else if (!sameText && old.attempts().isEmpty()) {
      return Holds.ANOTHER;
    }
    return new Planning(context.setup())
        .readAgain(old)
        .map(now -> given != null && given.isLike(now) ? Holds.THE_SAME : Holds.ANOTHER)
        .orElse(sameText ? Holds.THE_SAME : Holds.UNKNOWN);
  }

  /** Says whether the file holds another structure. It is compared once for each change. */
  private boolean hasChanged(CrystalRecord old, String content) {
    Sight sight = sights.get(old.file());
    if (sight == null || !sight.content.equals(content) || sight.holds == Holds.UNKNOWN) {
      sight = new Sight(content, compare(old, content));
      if (!sight.equals(sights.put(old.file(), sight))) {
        store.touch(old.file());
      }
    }
    return sight.holds == Holds.ANOTHER;
  }

  /** Another structure is a new crystal under the old name, once the old one's runs have ended. */
  void look() throws IOException {
    Duration settle = context.configuration.settings().settle();
    Instant settled = settle.isZero() ? Instant.MAX : context.clock.instant().minus(settle);
    Map<String, String> contents =
        inbox.look(context.setup().inbox(), settled, context.setup().ownFiles());
    sights.keySet().retainAll(contents.keySet());
    var names = new HashSet<String>();
    var folders = new HashSet<String>();
    for (CrystalRecord crystal : store.all()) {
      names.add(crystal.name());
      folders.add(crystal.folder().toLowerCase(Locale.ROOT));
    }
    var fresh = new ArrayList<CrystalRecord>();
    var replaced = new ArrayList<CrystalRecord>();
    contents.forEach(
        (file, content) -> {
          CrystalRecord old = store.find(file).orElse(null);
          if (old == null) {
            String name = Inbox.nameOf(file, names);
            String chain = context.host.claim(name);
            fresh.add(CrystalRecord.of(file, name, content, chain, folder(name, folders)));
          } else if (hasChanged(old, content) && isIdle(old)) {
            replaced.add(old);
            String folder = old.attempts().isEmpty() ? old.folder() : folder(old.name(), folders);
            fresh.add(CrystalRecord.of(file, old.name(), content, old.chain(), folder));
          }
        });
    for (CrystalRecord old : replaced) {
      retire(old);
    }
    store.put(fresh, store.standing());
    fresh.forEach(
        crystal -> sights.put(crystal.file(), new Sight(crystal.content(), Holds.THE_SAME)));
    store.all().stream()
        .filter(crystal -> !contents.containsKey(crystal.file()))
        .filter(crystal -> crystal.attempts().isEmpty() && isIdle(crystal))
        .forEach(store::remove);
  }

  /** The old structure's number goes into the history, as it says nothing of the new one. */
  private void retire(CrystalRecord old) throws IOException {
    if (old.last().isPresent()) {
      Candidate runs = GivenPaths.ofRuns(List.of(context.setup().folderOf(old)));
      Finding outdated =
          Finding.error(
              Finding.Code.OUTDATED,
              old.file() + " now holds another structure.",
              "See the campaign's table for that one.");
      context.save(ChainResult.without(old.chain(), runs, List.of(outdated)));
    }
  }

  int settling() {
    return inbox.settling();
  }

  private boolean isIdle(CrystalRecord crystal) {
    return crystal.open().isEmpty()
        && crystal.pending() == null
        && !context.tasks.isOpen(crystal.file());
  }

  /** Whether a changed file is waiting for its old runs to end, and has no record yet. */
  boolean hasWaiting() {
    return store.all().stream()
        .anyMatch(crystal -> sights.containsKey(crystal.file()) && !wants(crystal));
  }

  private String folder(String name, Set<String> taken) {
    String plain = name.replaceAll("[^A-Za-z0-9_.+-]+", "_").replaceFirst("^[-.]", "_");
    String stem = plain.substring(0, Math.min(LONGEST_FOLDER, plain.length()));
    return RunFolder.unusedName(
        context.setup().runs(), stem, folder -> taken.add(folder.toLowerCase(Locale.ROOT)));
  }
}
