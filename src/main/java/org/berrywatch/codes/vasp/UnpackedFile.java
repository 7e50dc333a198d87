package org.berrywatch.codes.vasp;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.io.Compression;
import org.berrywatch.io.Hdf5File;

/**
 * Unpacks a compressed file into the temporary folder. The copy is unlinked as soon as it is made,
 * so the system frees it however the process ends.
 */
final class UnpackedFile {
  /** The most that one file may unpack to. */
  private static final long MAX_BYTES = 1L << 40;

  private static final int HEAD_BYTES = 56;

  private UnpackedFile() {}

  /** The file up to the size that its header implies; an empty file gives an empty channel. */
  static FileChannel of(Path file, boolean hdf5) throws IOException {
    long size = impliedSize(file, hdf5);
    Path folder = Path.of(System.getProperty("java.io.tmpdir"));
    if (size > MAX_BYTES || size < 0) {
      throw new IOException(
          "its header implies %s bytes, and berrywatch unpacks at most %s GB"
              .formatted(size, MAX_BYTES >> 30));
    }
    try (InputStream in = Compression.open(file)) {
      if (!Files.isWritable(folder)) {
        throw noRoom(file, folder, "that folder is missing or read-only");
      }
      // Half is left for others, since the folder is usually shared.
      long room = folder.toFile().getUsableSpace() / 2;
      if (size > room) {
        String need =
            "it needs %s MB, and half of the free space is %s MB".formatted(size >> 20, room >> 20);
        throw noRoom(file, folder, need);
      }
      Path temporary = Files.createTempFile(folder, "berrywatch-unpacked", null);
      FileChannel copy = FileChannel.open(temporary, READ, WRITE, DELETE_ON_CLOSE);
      try {
        copy(in, copy, size, file, folder);
        return copy;
      } catch (IOException | RuntimeException e) {
        copy.close();
        throw e;
      }
    }
  }

  private static void copy(InputStream in, FileChannel copy, long size, Path file, Path folder)
      throws IOException {
    byte[] chunk = new byte[1 << 18];
    for (long left = size; left > 0; ) {
      int count = in.read(chunk, 0, (int) Math.min(chunk.length, left));
      if (count < 0) {
        throw new EOFException();
      }
      try {
        for (ByteBuffer bytes = ByteBuffer.wrap(chunk, 0, count); bytes.hasRemaining(); ) {
          left -= copy.write(bytes);
        }
      } catch (IOException e) {
        throw noRoom(file, folder, String.valueOf(e.getMessage()));
      }
    }
    // The decompressor verifies its checksum only at the end, so read on, but not for ever.
    long excess = 0;
    for (int count = 0; count >= 0 && excess < 16 * size + (64 << 20); count = in.read(chunk)) {
      excess += count;
    }
  }

  private static RunProblem noRoom(Path file, Path folder, String cause) {
    return new RunProblem(
        Finding.Code.DISK_FULL,
        file + " cannot be unpacked in " + folder + ": " + cause + ".",
        "Free some space there, or set TMPDIR to a larger disk.");
  }

  private static long impliedSize(Path file, boolean hdf5) throws IOException {
    try (InputStream in = Compression.open(file)) {
      byte[] start = in.readNBytes(HEAD_BYTES);
      if (start.length == 0) {
        return 0;
      }
      if (hdf5) {
        return Hdf5File.impliedSize(whole(start, HEAD_BYTES));
      }
      double[] first = doubles(whole(start, HEAD_BYTES), 3);
      in.skipNBytes(WaveIndex.Header.recordLength(first) - HEAD_BYTES);
      return WaveIndex.Header.of(first, doubles(whole(in.readNBytes(96), 96), 12)).size();
    }
  }

  private static ByteBuffer whole(byte[] bytes, int length) throws EOFException {
    if (bytes.length < length) {
      throw new EOFException();
    }
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static double[] doubles(ByteBuffer bytes, int count) {
    return IntStream.range(0, count).mapToDouble(i -> bytes.getDouble(8 * i)).toArray();
  }
}
