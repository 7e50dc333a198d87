package org.berrywatch.io;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;

/**
 * Two checksums of a content, 64 bits together: enough to notice a change, and no defence against
 * forgery.
 */
public final class Fingerprint {
  private final CRC32 first = new CRC32();
  private final CRC32C second = new CRC32C();

  public Fingerprint add(byte[] bytes) {
    first.update(bytes);
    second.update(bytes);
    return this;
  }

  public Fingerprint add(String text) {
    return add((text + "\0").getBytes(StandardCharsets.UTF_8));
  }

  public Fingerprint add(double... values) {
    ByteBuffer bytes = ByteBuffer.allocate(8 * values.length);
    bytes.asDoubleBuffer().put(values);
    return add(bytes.array());
  }

  public String hex() {
    return HexFormat.of().toHexDigits(first.getValue() << 32 | second.getValue());
  }
}
