package org.berrywatch.store;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;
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

  /** Returns the request's file, which the daemon deletes when it has acted. */
  public Path add(Request request, Instant time) throws IOException {
    Path file = folder().resolve(time.toEpochMilli() + "-" + UUID.randomUUID() + ".json");
    FILE.write(file, Json.line(request));
    return file;
  }

  /** The requests that wait for the daemon, oldest first. */
  public SortedMap<Path, Request> pending() {
    var pending = new TreeMap<Path, Request>();
    try {
      for (String name : Listing.names(folder())) {
        Path file = folder().resolve(name);
        if (!name.startsWith(".")) {
          read(file).ifPresent(request -> pending.put(file, request));
        }
      }
    } catch (IOException e) {
      // The folder is made by the first request.
    }
    return pending;
  }

  /**
   * A file that makes no sense is passed over and kept: it may be a user's or a later release's.
   */
  private static Optional<Request> read(Path file) {
    try {
      return Optional.ofNullable(FILE.is(file) ? Json.read(file, Request.class) : null)
          // The daemon takes some subjects for paths, and no path holds a zero byte.
          .filter(request -> request.subject() != null && !request.subject().contains("\0"));
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  public void remove(Path file) throws IOException {
    Files.deleteIfExists(file);
  }
}
