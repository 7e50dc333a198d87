package org.berrywatch.codes;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Helpers for writing synthetic runs. */
public final class SyntheticFiles {
  private SyntheticFiles() {}

  public static String each(int count, IntFunction<String> line) {
    return IntStream.range(0, count).mapToObj(line).collect(Collectors.joining("\n"));
  }

  public static ByteBuffer buffer(long bytes) {
    return ByteBuffer.allocate(Math.toIntExact(bytes)).order(ByteOrder.LITTLE_ENDIAN);
  }

  public static FileChannel create(Path file) throws IOException {
    return FileChannel.open(file, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
  }

  /** The whole buffer, with any padding. */
  public static void write(FileChannel out, ByteBuffer buffer) throws IOException {
    for (buffer.clear(); buffer.hasRemaining(); ) {
      out.write(buffer);
    }
  }

  public static ByteBuffer put(ByteBuffer buffer, double... values) {
    buffer.asDoubleBuffer().put(values);
    return buffer.position(buffer.position() + 8 * values.length);
  }
}
