package org.berrywatch.io;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.codec.digest.DigestUtils;

/** SHA-256 sums, as sha256sum prints them. */
public final class Checksums {
  /**
   * The runs of a chain nearly always share their potentials, and a fingerprint shows that far
   * sooner than SHA-256 can.
   */
  private static final Map<String, String> KNOWN = new ConcurrentHashMap<>();

  private static final int MAX_KNOWN = 1000;
  private static final int MAX_BYTES = 64 << 20;

  private Checksums() {}

  /** Of a file's content, unpacked if it is compressed; empty if it cannot be read or is empty. */
  public static Optional<String> of(Path file) {
    try (InputStream in = Compression.open(file)) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (KNOWN.size() > MAX_KNOWN) {
        KNOWN.clear();
      }
      return bytes.length == 0 || bytes.length > MAX_BYTES
          ? Optional.empty()
          : Optional.of(
              KNOWN.computeIfAbsent(
                  new Fingerprint().add(bytes).hex(), key -> DigestUtils.sha256Hex(bytes)));
    } catch (IOException e) {
      return Optional.empty();
    }
  }
}
