package org.berrywatch.io;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.Locale;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.xz.XZCompressorInputStream;

/** Opens files that may be compressed, going by their names. */
public final class Compression {
  /** Plain first: beside its half-written compressed copy, the plain file is the whole one. */
  public static final List<String> ENDINGS = List.of("", ".gz", ".bz2", ".xz", ".GZ");

  private static final int BUFFER = 1 << 16;
  private static final int XZ_MEMORY_KB = 100 << 10;

  private Compression() {}

  public static boolean isCompressed(Path file) {
    return ENDINGS.stream().skip(1).anyMatch(file.toString()::endsWith);
  }

  public static InputStream open(Path file) throws IOException {
    BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
    if (!attributes.isRegularFile()) {
      throw new IOException("it is not a regular file");
    }
    InputStream in =
        new BufferedInputStream(
            Files.newInputStream(file), (int) Math.min(BUFFER, attributes.size() + 1));
    String name = file.toString().toLowerCase(Locale.ROOT);
    try {
      if (name.endsWith(".gz")) {
        return new GZIPInputStream(in, BUFFER);
      }
      return name.endsWith(".bz2") || name.endsWith(".xz") ? Codecs.open(name, in) : in;
    } catch (IOException e) {
      in.close();
      throw e;
    }
  }

  /** Apart, so that the library is loaded only when it is needed. */
  private static final class Codecs {
    static InputStream open(String name, InputStream in) throws IOException {
      return name.endsWith(".bz2")
          ? new BZip2CompressorInputStream(in, true)
          : XZCompressorInputStream.builder()
              .setInputStream(in)
              .setDecompressConcatenated(true)
              .setMemoryLimitKiB(XZ_MEMORY_KB)
              .get();
    }
  }
}
