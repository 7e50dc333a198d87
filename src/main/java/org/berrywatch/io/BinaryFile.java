package org.berrywatch.io;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;

/**
 * Numbers, little-endian unless said otherwise, read by offset. Threads may read one file at once.
 */
public final class BinaryFile implements Closeable {
  private static final int CHUNK = 1 << 18;
  private static final ThreadLocal<ByteBuffer> BUFFER =
      ThreadLocal.withInitial(() -> ByteBuffer.allocateDirect(CHUNK));

  private final FileChannel channel;

  private final ByteOrder order;

  public BinaryFile(FileChannel channel) {
    this(channel, ByteOrder.LITTLE_ENDIAN);
  }

  public BinaryFile(FileChannel channel, ByteOrder order) {
    this.channel = channel;
    this.order = order;
  }

  public static BinaryFile open(Path file) throws IOException {
    return new BinaryFile(channel(file));
  }

  /** Refuses a pipe or a device, on which a read could wait for ever. */
  public static FileChannel channel(Path file) throws IOException {
    if (!Files.readAttributes(file, BasicFileAttributes.class).isRegularFile()) {
      throw new IOException("it is not a regular file");
    }
    return FileChannel.open(file);
  }

  public long size() throws IOException {
    return channel.size();
  }

  /** At most 256 kB, valid until this thread's next read. */
  public ByteBuffer bytes(long position, int count) throws IOException {
    ByteBuffer buffer = BUFFER.get().order(order).clear().limit(count);
    while (buffer.hasRemaining()) {
      if (channel.read(buffer, position + buffer.position()) < 0) {
        throw new EOFException();
      }
    }
    return buffer.flip();
  }

  public double[] doubles(long position, int count) throws IOException {
    double[] values = new double[count];
    doubles(position, values, count);
    return values;
  }

  public void doubles(long position, double[] into, int count) throws IOException {
    for (int done = 0; done < count; done += CHUNK / 8) {
      int part = Math.min(CHUNK / 8, count - done);
      bytes(position + 8L * done, 8 * part).asDoubleBuffer().get(into, done, part);
    }
  }

  public void floats(long position, double[] into, int count) throws IOException {
    float[] narrow = new float[count];
    floats(position, narrow, count);
    for (int i = 0; i < count; i++) {
      into[i] = narrow[i];
    }
  }

  public void floats(long position, float[] into, int count) throws IOException {
    for (int done = 0; done < count; done += CHUNK / 4) {
      int part = Math.min(CHUNK / 4, count - done);
      bytes(position + 4L * done, 4 * part).asFloatBuffer().get(into, done, part);
    }
  }

  public int[] ints(long position, int count) throws IOException {
    int[] values = new int[count];
    for (int done = 0; done < count; done += CHUNK / 4) {
      int part = Math.min(CHUNK / 4, count - done);
      bytes(position + 4L * done, 4 * part).asIntBuffer().get(values, done, part);
    }
    return values;
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
