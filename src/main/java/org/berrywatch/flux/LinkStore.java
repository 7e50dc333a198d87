package org.berrywatch.flux;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.berrywatch.linalg.ComplexMatrix;
import org.berrywatch.linalg.PolarDecomposition;
import org.jspecify.annotations.Nullable;

/**
 * The unitary parts and smallest singular values of a set of links, or other band-by-band matrices.
 * A large set goes to an unlinked temporary file, so memory does not grow with the mesh. Threads
 * may write different links at once.
 */
final class LinkStore implements AutoCloseable {
  /** The most that one store keeps in memory. */
  static final long MAX_BYTES = 4 << 20;

  private final int bands;
  private final double[] singularValues;
  private final boolean[] stored;
  private final ComplexMatrix[] held;
  private final @Nullable FileChannel file;

  /** Links are numbered below {@code links}, and at most {@code used} of them are stored. */
  LinkStore(int links, int used, int bands) {
    this.bands = bands;
    singularValues = new double[links];
    stored = new boolean[links];
    boolean small = 16L * used * bands * bands <= MAX_BYTES;
    held = new ComplexMatrix[small ? links : 0];
    try {
      Path path = small ? null : Files.createTempFile("berrywatch-links", null);
      file = path == null ? null : FileChannel.open(path, READ, WRITE, DELETE_ON_CLOSE);
    } catch (IOException e) {
      throw noRoom(e);
    }
  }

  boolean has(int link) {
    return stored[link];
  }

  void put(int link, PolarDecomposition polar) {
    singularValues[link] = polar.smallestSingularValue();
    put(link, polar.unitary());
  }

  void put(int link, ComplexMatrix matrix) {
    stored[link] = true;
    if (file == null) {
      held[link] = matrix;
      return;
    }
    ByteBuffer bytes = buffer();
    bytes.asDoubleBuffer().put(matrix.data());
    try {
      while (bytes.hasRemaining()) {
        file.write(bytes, (long) link * bytes.capacity() + bytes.position());
      }
    } catch (IOException e) {
      throw noRoom(e);
    }
  }

  ComplexMatrix matrix(int link) {
    if (file == null) {
      return held[link];
    }
    ByteBuffer bytes = buffer();
    try {
      while (bytes.hasRemaining()) {
        if (file.read(bytes, (long) link * bytes.capacity() + bytes.position()) < 0) {
          throw new EOFException();
        }
      }
    } catch (IOException e) {
      throw noRoom(e);
    }
    ComplexMatrix unitary = ComplexMatrix.zero(bands, bands);
    bytes.flip().asDoubleBuffer().get(unitary.data());
    return unitary;
  }

  double singularValue(int link) {
    return singularValues[link];
  }

  private ByteBuffer buffer() {
    return ByteBuffer.allocate(16 * bands * bands).order(ByteOrder.nativeOrder());
  }

  private static UncheckedIOException noRoom(IOException cause) {
    return new UncheckedIOException(
        "cannot keep working data in %s (%s); free some space there or set TMPDIR"
            .formatted(System.getProperty("java.io.tmpdir"), cause.getMessage()),
        cause);
  }

  @Override
  public void close() {
    try {
      if (file != null) {
        file.close();
      }
    } catch (IOException e) {
      throw noRoom(e);
    }
  }
}
