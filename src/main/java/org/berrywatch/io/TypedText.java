package org.berrywatch.io;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;

/** Reads a small file that a person typed, however their editor saved it. */
public final class TypedText {
  public static final int MAX_BYTES = 4 << 20;

  private TypedText() {}

  /**
   * The text with plain newlines and blanks, from UTF-8, UTF-16 with a byte-order mark, or
   * Windows-1252.
   */
  public static String read(Path file) throws IOException {
    byte[] bytes;
    try (InputStream in = Compression.open(file)) {
      bytes = in.readNBytes(MAX_BYTES + 1);
    }
    if (bytes.length > MAX_BYTES) {
      throw new IOException(
          "it is larger than the " + (MAX_BYTES >> 20) + " MB that an input file may have");
    }
    return decode(bytes)
        .replace("\uFEFF", "")
        .replace("\r\n", "\n")
        .replace('\r', '\n')
        .replace('\u00A0', ' ')
        .replace("\u001A", "");
  }

  private static String decode(byte[] bytes) {
    int mark = bytes.length < 2 ? 0 : (bytes[0] & 0xff) << 8 | (bytes[1] & 0xff);
    if (mark == 0xfeff || mark == 0xfffe) {
      return new String(bytes, StandardCharsets.UTF_16);
    }
    try {
      return StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException e) {
      return new String(bytes, Charset.forName("windows-1252"));
    }
  }
}
