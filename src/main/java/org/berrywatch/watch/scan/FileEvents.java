package org.berrywatch.watch.scan;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.StandardWatchEventKinds;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.berrywatch.io.ErrorText;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Asks the system to report changes in the folders that the scans look into, and in no others.
 * Polling is the truth: an event only brings the next poll forward. No thread waits for events;
 * each tick takes them.
 */
public final class FileEvents implements AutoCloseable {
  /** Each folder costs an inotify watch, of which a user may have as few as 8192. */
  static final int MAX_FOLDERS = 5_000;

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
    keys.entrySet()
        .removeIf(
            watch -> {
              if (!folders.contains(watch.getKey())) {
                watch.getValue().cancel();
              }
              return !watch.getValue().isValid();
            });
    for (Path folder : folders) {
      try {
        service = service == null ? folder.getFileSystem().newWatchService() : service;
        if (!keys.containsKey(folder)) {
          keys.put(
              folder,
              folder.register(
                  service,
                  StandardWatchEventKinds.ENTRY_CREATE,
                  StandardWatchEventKinds.ENTRY_DELETE,
                  StandardWatchEventKinds.ENTRY_MODIFY));
        }
      } catch (NoSuchFileException
          | NotDirectoryException
          | AccessDeniedException changedMeanwhile) {
        LOG.debug("{} gives no events.", folder);
      } catch (IOException e) {
        giveUp(ErrorText.describe(e));
        return;
      }
    }
  }

  private void giveUp(String cause) {
    LOG.info("Polling alone is used, and no file events: {}.", cause);
    close();
  }

  /** The folders in which something has changed since the last call. */
  synchronized Set<Path> take() {
    var changed = new HashSet<Path>();
    List<WatchKey> signalled =
        service == null
            ? List.of()
            : Stream.generate(service::poll).takeWhile(Objects::nonNull).toList();
    for (WatchKey key : signalled) {
      changed.add((Path) key.watchable());
      key.pollEvents();
      key.reset();
    }
    return changed;
  }

  @Override
  public synchronized void close() {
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
