package org.berrywatch.campaign;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.berrywatch.campaign.strategy.CrystalRecord;
import org.berrywatch.campaign.strategy.InboxStructure;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.dft.Finding;
import org.berrywatch.discovery.GivenPaths;

/** Gives each structure of the inbox a dossier. */
final class InboxIntake {
  /** Some codes cut long paths, and some scripts stumble over blanks. */
  private static final int LONGEST_FOLDER = 60;

  /** What a file holds, beside the structure of its dossier. */
  private enum Holds {
    THE_SAME,
    ANOTHER,
    UNKNOWN
  }

  private record Sight(String content, Holds holds) {}

  private final CampaignContext shop;
  private final CampaignStore dossiers;
  private final Inbox inbox = new Inbox();
  private final Map<String, Sight> sights = new HashMap<>();

  InboxIntake(CampaignContext shop) {
    this.shop = shop;
    dossiers = shop.dossiers();
    dossiers.all().forEach(crystal -> shop.daemon().reserve(crystal.chain()));
  }

  /**
   * Whether the inbox still holds this very structure. Nothing new is started for one that it
   * lacks.
   */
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
    try {
      InboxStructure now = InboxStructure.read(shop.setup().inbox().resolve(old.file()));
      return given != null && given.isLike(now) ? Holds.THE_SAME : Holds.ANOTHER;
    } catch (RuntimeException unreadable) {
      return sameText ? Holds.THE_SAME : Holds.UNKNOWN;
    }
  }

  /** Says whether the file holds another structure. It is compared once for each change. */
  private boolean hasChanged(CrystalRecord old, String content) {
    Sight sight = sights.get(old.file());
    if (sight == null || !sight.content.equals(content) || sight.holds == Holds.UNKNOWN) {
      sight = new Sight(content, compare(old, content));
      if (!sight.equals(sights.put(old.file(), sight))) {
        dossiers.touch(old.file());
      }
    }
    return sight.holds == Holds.ANOTHER;
  }

  /** Another structure is a new crystal under the old name, once the old one's runs have ended. */
  void look() throws IOException {
    Duration settle = shop.configuration().settings().settle();
    Map<String, String> contents =
        inbox.look(
            shop.setup().inbox(),
            settle.isZero() ? Instant.MAX : shop.clock().instant().minus(settle),
            shop.setup().ownFiles());
    sights.keySet().retainAll(contents.keySet());
    Set<String> names =
        dossiers.all().stream()
            .map(CrystalRecord::name)
            .collect(Collectors.toCollection(HashSet::new));
    Set<String> folders =
        dossiers.all().stream()
            .map(crystal -> crystal.folder().toLowerCase(Locale.ROOT))
            .collect(Collectors.toCollection(HashSet::new));
    var fresh = new ArrayList<CrystalRecord>();
    var replaced = new ArrayList<CrystalRecord>();
    contents.forEach(
        (file, content) -> {
          CrystalRecord old = dossiers.find(file).orElse(null);
          if (old == null) {
            String name = names.add(Inbox.nameOf(file)) ? Inbox.nameOf(file) : file;
            fresh.add(
                CrystalRecord.of(
                    file, name, content, shop.daemon().claim(name), folder(name, folders)));
          } else if (hasChanged(old, content) && isIdle(old)) {
            replaced.add(old);
            fresh.add(
                CrystalRecord.of(
                    file,
                    old.name(),
                    content,
                    old.chain(),
                    old.attempts().isEmpty() ? old.folder() : folder(old.name(), folders)));
          }
        });
    for (CrystalRecord old : replaced) {
      retire(old);
    }
    dossiers.put(fresh, dossiers.standing());
    fresh.forEach(
        crystal -> sights.put(crystal.file(), new Sight(crystal.content(), Holds.THE_SAME)));
    dossiers.all().stream()
        .filter(
            crystal ->
                !contents.containsKey(crystal.file())
                    && crystal.attempts().isEmpty()
                    && isIdle(crystal))
        .forEach(dossiers::remove);
  }

  /** The old structure's number goes into the history, as it says nothing of the new one. */
  private void retire(CrystalRecord old) throws IOException {
    if (old.last().isPresent()) {
      shop.store(
          ChainResult.without(
              old.chain(),
              GivenPaths.ofRuns(List.of(shop.setup().folderOf(old))),
              List.of(
                  Finding.error(
                      Finding.Code.OUTDATED,
                      old.file() + " now holds another structure.",
                      "See the campaign's table for that one."))));
    }
  }

  int settling() {
    return inbox.settling();
  }

  private boolean isIdle(CrystalRecord crystal) {
    return crystal.open().isEmpty()
        && crystal.pending() == null
        && !shop.chores().isOpen(crystal.file());
  }

  /** Whether a changed file is waiting for its old runs to end, and has no dossier yet. */
  boolean hasWaiting() {
    return dossiers.all().stream()
        .anyMatch(crystal -> sights.containsKey(crystal.file()) && !wants(crystal));
  }

  private String folder(String name, Set<String> taken) {
    String plain = name.replaceAll("[^A-Za-z0-9_.+-]+", "_").replaceFirst("^[-.]", "_");
    String stem = plain.substring(0, Math.min(LONGEST_FOLDER, plain.length()));
    String folder = stem;
    for (int again = 2;
        !taken.add(folder.toLowerCase(Locale.ROOT))
            || Files.exists(
                shop.setup().work().resolve("runs").resolve(folder), LinkOption.NOFOLLOW_LINKS);
        again++) {
      folder = stem + "-" + again;
    }
    return folder;
  }
}
