package org.berrywatch.io;

import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.function.Consumer;

/** Streams the lines of a program's text output in bounded memory. */
public final class Lines {
  /**
   * The most that is read of one end of an output that may be somebody else's. Only a computation
   * reads more.
   */
  public static final int MAX_WHILE_WATCHING = 4 << 20;

  private static final int LONGEST = 4096;

  private Lines() {}

  /** Lines are cut after 4096 characters. */
  public static void each(Path file, Consumer<String> action) throws IOException {
    byte[] chunk = new byte[1 << 16];
    byte[] line = new byte[LONGEST];
    int length = 0;
    try (InputStream in = Compression.open(file)) {
      for (int count = in.read(chunk); count >= 0; count = in.read(chunk)) {
        for (int i = 0; i < count; i++) {
          if (chunk[i] == '\n') {
            action.accept(new String(line, 0, length, StandardCharsets.ISO_8859_1));
            length = 0;
          } else if (length < LONGEST) {
            line[length++] = chunk[i];
          }
        }
      }
    }
    action.accept(new String(line, 0, length, StandardCharsets.ISO_8859_1));
  }

  public static String head(Path file, int bytes) throws IOException {
    try (InputStream in = Compression.open(file)) {
      return new String(in.readNBytes(bytes), StandardCharsets.ISO_8859_1);
    }
  }

  /** The end of a plain file. */
  public static String tail(Path file, int bytes) throws IOException {
    try (FileChannel channel = FileChannel.open(file)) {
      channel.position(Math.max(0, channel.size() - bytes));
      return new String(Channels.newInputStream(channel).readNBytes(bytes), StandardCharsets.UTF_8);
    }
  }
}
