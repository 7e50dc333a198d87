package org.berrywatch.store;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.UUID;
import org.berrywatch.io.Json;
import org.berrywatch.io.Listing;
import org.berrywatch.io.OwnFile;

/**
 * What users ask of the daemon, as small files among its results. That works from any node, needs
 * no open port, and waits for a daemon that is not running.
 */
public record Requests(Path results) {
  private static final OwnFile FILE = OwnFile.beginningWith("\\{\"action\":\"\\w+\",\"subject\":");

  /** What can be asked. */
  public enum Action {
    RETRY,
    RETRY_ALL,
    FORGET,
    STOP
  }

  /**
   * One request.
   *
   * @param subject the chain's name, or the daemon that is to stop
   */
  public record Request(Action action, String subject) {}

  private Path folder() {
    return results.resolve(".requests");
  }

  /** Gives its file, which goes when the daemon has acted. */
  public Path add(Request request, Instant time) throws IOException {
    Path file = folder().resolve(time.toEpochMilli() + "-" + UUID.randomUUID() + ".json");
    FILE.write(file, Json.line(request));
    return file;
  }

  /** Oldest first. */
  public SortedMap<Path, Request> pending() {
    var pending = new TreeMap<Path, Request>();
    try {
      for (String name : Listing.names(folder())) {
        Path file = folder().resolve(name);
        if (!name.startsWith(".") && FILE.is(file)) {
          pending.put(file, Json.read(file, Request.class));
        }
      }
      return pending;
    } catch (IOException e) {
      return pending;
    }
  }

  public void remove(Path file) throws IOException {
    Files.deleteIfExists(file);
  }
}
