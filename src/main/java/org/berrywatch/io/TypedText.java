package org.berrywatch.io;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.input.XmlStreamReader;

/** Reads a small file that a person typed. */
public final class TypedText {
  public static final int MAX_BYTES = 4 << 20;

  /** Stands for each byte that is no UTF-8, such as a no-break space in Windows-1252. */
  public static final char UNDECODED = '\uFFFD';

  private TypedText() {}

  /** The text with plain newlines. It is UTF-8, unless a byte-order mark says otherwise. */
  public static String read(Path file) throws IOException {
    try (InputStream in = Compression.open(file)) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw new IOException(
            "it is larger than the " + (MAX_BYTES >> 20) + " MB that an input file may have");
      }
      // Despite its name, this reader takes any text. Files that were joined have further
      // byte-order marks, and DOS ends a file with Ctrl-Z.
      return IOUtils.toString(XmlStreamReader.builder().setByteArray(bytes).get())
          .replaceAll("[\\uFEFF\\x1A]", "")
          .replaceAll("\r\n?", "\n");
    }
  }

  /** For text that names no file, since a name may have a no-break space in it. */
  public static String withPlainBlanks(String text) {
    return text.replaceAll("\\p{Zs}", " ");
  }

  /** Refuses a setting with an {@link #UNDECODED}, which may have been a blank or a minus sign. */
  public static IllegalArgumentException notUtf8(String setting) {
    return new IllegalArgumentException(
        "'%s' has a character that is not UTF-8; save the file as UTF-8"
            .formatted(setting.strip()));
  }
}
