package org.berrywatch.watch.scan;

import static java.nio.file.StandardWatchEventKinds.ENTRY_CREATE;
import static java.nio.file.StandardWatchEventKinds.ENTRY_DELETE;
import static java.nio.file.StandardWatchEventKinds.ENTRY_MODIFY;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.berrywatch.io.ErrorText;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Asks the system to report changes in the folders that the scans look into, and in no others.
 * Polling is the truth: an event only brings the next poll forward. No thread waits for events;
 * each tick takes them.
 */
public final class FileEvents {
  /** Each folder costs an inotify watch, of which a user may have as few as 8192. */
  private static final int MAX_FOLDERS = 5_000;

  private static final Logger LOG = LoggerFactory.getLogger(FileEvents.class);

  private final Map<Path, WatchKey> keys = new HashMap<>();
  private boolean wanted;
  private @Nullable WatchService service;

  public FileEvents(boolean wanted) {
    this.wanted = wanted;
  }

  /** Watches these folders from now on. */
  synchronized void follow(Supplier<Set<Path>> looked) {
    Set<Path> folders = wanted ? looked.get() : Set.of();
    if (folders.size() >= MAX_FOLDERS) {
      giveUp("there are over " + MAX_FOLDERS + " folders");
      return;
    }
    for (WatchKey key : keys.values()) {
      if (!folders.contains((Path) key.watchable())) {
        key.cancel();
      }
    }
    keys.values().removeIf(key -> !key.isValid());
    for (Path folder : folders) {
      try {
        service = service == null ? folder.getFileSystem().newWatchService() : service;
        if (!keys.containsKey(folder)) {
          keys.put(folder, folder.register(service, ENTRY_CREATE, ENTRY_DELETE, ENTRY_MODIFY));
        }
      } catch (NoSuchFileException | NotDirectoryException | AccessDeniedException e) {
        LOG.debug("{} has changed since the scan, and gives no events.", folder);
      } catch (IOException e) {
        giveUp(ErrorText.describe(e));
        return;
      }
    }
  }

  /** The folders in which something has changed since the last call. */
  synchronized Set<Path> take() {
    var changed = new HashSet<Path>();
    WatchKey key;
    while (service != null && (key = service.poll()) != null) {
      changed.add((Path) key.watchable());
      key.pollEvents();
      key.reset();
    }
    return changed;
  }

  private void giveUp(String cause) {
    LOG.info("Polling alone is used, and no file events: {}.", cause);
    wanted = false;
    keys.clear();
    try {
      if (service != null) {
        service.close();
      }
    } catch (IOException e) {
      LOG.debug("The file events did not end cleanly.", e);
    }
    service = null;
  }
}
