package org.berrywatch.campaign.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.dft.Finding;
import org.berrywatch.discovery.Codes;
import org.berrywatch.discovery.GivenPaths;

/** Gives each structure of the inbox a dossier. */
final class Intake {
  /** Some codes cut long paths, and some scripts stumble over blanks. */
  private static final int LONGEST_FOLDER = 60;

  private final Workshop shop;
  private final Dossiers dossiers;
  private final Inbox inbox = new Inbox();
  private Map<String, String> contents = Map.of();

  Intake(Workshop shop) {
    this.shop = shop;
    dossiers = shop.dossiers();
    dossiers.all().forEach(crystal -> shop.daemon().reserve(crystal.chain()));
  }

  /**
   * Whether the inbox still holds this very structure. Nothing new is started for one that it
   * lacks.
   */
  boolean wants(Dossier crystal) {
    return crystal.content().equals(contents.get(crystal.file()));
  }

  /** A changed file is a new crystal under the old name, once the old one's runs have ended. */
  void look() throws IOException {
    Duration settle = shop.configuration().settings().settle();
    Map<String, String> before = contents;
    contents =
        inbox.look(
            shop.setup().inbox(),
            settle.isZero() ? Instant.MAX : shop.clock().instant().minus(settle),
            shop.setup().ownFiles());
    Set<String> names =
        dossiers.all().stream().map(Dossier::name).collect(Collectors.toCollection(HashSet::new));
    Set<String> folders =
        dossiers.all().stream()
            .map(crystal -> crystal.folder().toLowerCase(Locale.ROOT))
            .collect(Collectors.toCollection(HashSet::new));
    var fresh = new ArrayList<Dossier>();
    var replaced = new ArrayList<Dossier>();
    contents.forEach(
        (file, content) -> {
          Dossier old = dossiers.find(file).orElse(null);
          if (old == null) {
            String name = names.add(Inbox.nameOf(file)) ? Inbox.nameOf(file) : file;
            fresh.add(
                Dossier.of(file, name, content, shop.daemon().claim(name), folder(name, folders)));
          } else if (!wants(old) && isIdle(old)) {
            replaced.add(old);
            fresh.add(
                Dossier.of(
                    file,
                    old.name(),
                    content,
                    old.chain(),
                    old.attempts().isEmpty() ? old.folder() : folder(old.name(), folders)));
          } else if (!content.equals(before.get(file))) {
            dossiers.due().add(file);
          }
        });
    for (Dossier old : replaced) {
      retire(old);
    }
    dossiers.put(fresh, dossiers.standing());
    dossiers.all().stream()
        .filter(
            crystal ->
                !contents.containsKey(crystal.file())
                    && crystal.attempts().isEmpty()
                    && isIdle(crystal))
        .forEach(dossiers::remove);
  }

  /** The old structure's number goes into the history, as it says nothing of the new one. */
  private void retire(Dossier old) throws IOException {
    if (old.last().isPresent()) {
      shop.store(
          ChainResult.without(
              old.chain(),
              GivenPaths.ofRuns(List.of(shop.setup().folderOf(old)), new Codes()),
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

  private boolean isIdle(Dossier crystal) {
    return crystal.open().isEmpty()
        && crystal.pending() == null
        && !shop.chores().isOpen(crystal.file());
  }

  /** Whether a changed file is waiting for its old runs to end, and has no dossier yet. */
  boolean hasWaiting() {
    return dossiers.all().stream()
        .anyMatch(crystal -> contents.containsKey(crystal.file()) && !wants(crystal));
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
