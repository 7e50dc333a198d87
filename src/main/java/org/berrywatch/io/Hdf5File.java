package org.berrywatch.io;

import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.dataset.ContiguousDataset;
import io.jhdf.object.datatype.OrderedDataType;
import java.io.EOFException;
import java.io.IOException;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The index of an HDF5 file. Large arrays are only located here, and then read by offset. */
public final class Hdf5File {
  private static final int MAX_VALUES = 200_000;

  /** Where an array lies, and its shape in C order. */
  public record Block(long offset, int rows, long valuesPerRow, int bytesPerValue) {
    public long row(int row) {
      return offset + row * valuesPerRow * bytesPerValue;
    }
  }

  private final HdfFile file;

  /**
   * Reads the superblock. The channel stays the caller's to close.
   *
   * @throws EOFException if the file is shorter than its superblock says
   */
  public Hdf5File(FileChannel channel) throws IOException {
    if (impliedSize(new BinaryFile(channel).bytes(0, 56)) > channel.size()) {
      throw new EOFException();
    }
    file = ask(() -> new HdfFile(channel));
  }

  /**
   * Calls the library, which trusts a file and so fails on a damaged one in any way at all. An
   * index can even point back into itself, which it follows until its stack ends.
   */
  private static <T> T ask(Supplier<T> lookUp) throws IOException {
    try {
      return lookUp.get();
    } catch (StackOverflowError e) {
      throw new IOException("its index is nested without end", e);
    } catch (OutOfMemoryError e) {
      // The library reads only the index and small arrays, so it has believed a damaged length.
      throw new IOException("its index claims more than fits in memory", e);
    } catch (RuntimeException e) {
      throw new IOException(Objects.requireNonNullElse(e.getMessage(), e.toString()), e);
    }
  }

  /** The end-of-file address in a file's first 56 bytes, for a superblock with 8-byte offsets. */
  public static long impliedSize(ByteBuffer start) throws IOException {
    if (start.getLong(0) != 0x0a1a0a0d46444889L) {
      throw new IOException("it is not an HDF5 file");
    }
    return start.getLong(start.get(8) == 0 ? 40 : start.get(8) == 1 ? 44 : 28);
  }

  public boolean has(String name) throws IOException {
    return ask(() -> file.getChildren().containsKey(name));
  }

  /** Whether an array lies in one piece, little-endian, so that it has a {@link #block}. */
  public boolean isPlain(String path) throws IOException {
    Dataset dataset = dataset(path);
    return ask(
        () ->
            dataset instanceof ContiguousDataset
                && dataset.getDataType() instanceof OrderedDataType type
                && type.getByteOrder() == ByteOrder.LITTLE_ENDIAN);
  }

  public int[] shape(String path) throws IOException {
    return ask(dataset(path)::getDimensions);
  }

  /** A box of an array in any layout, flattened. This is far slower than reading a block. */
  public double[] slice(String path, long[] corner, int[] shape) throws IOException {
    return ask(() -> flat(file.getDatasetByPath(path).getData(corner, shape)));
  }

  /** The characters of a small array of text, with a blank for each that is empty. */
  public String text(String path) throws IOException {
    Dataset dataset = dataset(path);
    if (ask(dataset::getSize) > MAX_VALUES
        || !(ask(dataset::getDataFlat) instanceof String[] parts)) {
      throw new IOException(path + " is not a short text");
    }
    return Arrays.stream(parts)
        .map(part -> part == null || part.isEmpty() ? " " : part)
        .collect(Collectors.joining());
  }

  public Block block(String path) throws IOException {
    Dataset dataset = dataset(path);
    if (!(dataset instanceof ContiguousDataset contiguous) || !isPlain(path)) {
      throw new IOException(
          path + " is chunked, compressed or big-endian; h5repack -l CONTI -f NONE makes it plain");
    }
    int rows = shape(path)[0];
    return ask(
        () ->
            new Block(
                contiguous.getDataAddress() + file.getUserBlockSize(),
                rows,
                dataset.getSize() / Math.max(1, rows),
                dataset.getDataType().getSize()));
  }

  /** A small dataset, flattened. */
  public double[] numbers(String path) throws IOException {
    return numbers(path, MAX_VALUES);
  }

  /** A dataset of at most so many values, flattened. */
  public double[] numbers(String path, int most) throws IOException {
    Dataset dataset = dataset(path);
    if (ask(dataset::getSize) > most) {
      throw new IOException(path + " claims " + dataset.getSize() + " values");
    }
    return ask(() -> flat(dataset.getData()));
  }

  public double[] attribute(String path, String name) throws IOException {
    Attribute attribute = find(path, name);
    return ask(() -> flat(attribute.getData()));
  }

  public String textAttribute(String name) throws IOException {
    Object data = ask(find("", name)::getData);
    return String.valueOf(data.getClass().isArray() ? Array.get(data, 0) : data);
  }

  private Dataset dataset(String path) throws IOException {
    return ask(() -> file.getDatasetByPath(path));
  }

  private Attribute find(String path, String name) throws IOException {
    Attribute attribute =
        ask(() ->
                Optional.ofNullable(
                    (path.isEmpty() ? file : file.getByPath(path)).getAttribute(name)))
            .orElse(null);
    if (attribute == null || ask(attribute::getSize) > MAX_VALUES) {
      throw new IOException("it lacks the attribute " + name);
    }
    return attribute;
  }

  private static double[] flat(Object data) {
    return data instanceof Number number
        ? new double[] {number.doubleValue()}
        : IntStream.range(0, Array.getLength(data))
            .mapToObj(i -> flat(Array.get(data, i)))
            .flatMapToDouble(Arrays::stream)
            .toArray();
  }
}
