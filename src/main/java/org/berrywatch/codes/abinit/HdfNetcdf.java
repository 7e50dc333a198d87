package org.berrywatch.codes.abinit;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;
import org.berrywatch.io.BinaryFile;
import org.berrywatch.io.Hdf5File;

/** A netCDF-4 file, in which each variable and each dimension is an HDF5 dataset. */
final class HdfNetcdf implements Netcdf {
  private final BinaryFile bytes;
  private final Hdf5File index;

  /** Where the large arrays start; empty for one that is chunked or compressed. */
  private final Map<String, OptionalLong> offsets = new HashMap<>();

  HdfNetcdf(FileChannel channel) throws IOException {
    bytes = new BinaryFile(channel);
    index = new Hdf5File(channel);
  }

  @Override
  public int dimension(String name) throws IOException {
    return index.shape(name)[0];
  }

  @Override
  public int[] shape(String name) throws IOException {
    return index.shape(name);
  }

  @Override
  public double[] numbers(String name) throws IOException {
    return index.numbers(name, MAX_VALUES);
  }

  @Override
  public String text(String name) throws IOException {
    return index.text(name);
  }

  private OptionalLong offset(String name, int width) throws IOException {
    if (!offsets.containsKey(name)) {
      boolean plain = index.isPlain(name) && index.block(name).bytesPerValue() == width;
      offsets.put(name, plain ? OptionalLong.of(index.block(name).offset()) : OptionalLong.empty());
    }
    return offsets.getOrDefault(name, OptionalLong.empty());
  }

  private double[] slice(String name, int[] place, int rows) throws IOException {
    int[] box = shape(name).clone();
    Arrays.fill(box, 0, place.length, 1);
    box[place.length] = rows;
    return index.slice(
        name, Arrays.copyOf(Arrays.stream(place).asLongStream().toArray(), box.length), box);
  }

  @Override
  public void doubles(String name, int[] place, int rows, double[] into) throws IOException {
    int[] shape = shape(name);
    int count = rows * shape[place.length + 1];
    OptionalLong offset = offset(name, Double.BYTES);
    if (offset.isPresent()) {
      bytes.doubles(offset.getAsLong() + 8 * Netcdf.valuesBefore(place, shape), into, count);
    } else {
      System.arraycopy(slice(name, place, rows), 0, into, 0, count);
    }
  }

  @Override
  public int[] ints(String name, int[] place, int rows) throws IOException {
    int[] shape = shape(name);
    OptionalLong offset = offset(name, Integer.BYTES);
    return offset.isPresent()
        ? bytes.ints(
            offset.getAsLong() + 4 * Netcdf.valuesBefore(place, shape),
            rows * shape[place.length + 1])
        : Arrays.stream(slice(name, place, rows)).mapToInt(value -> (int) value).toArray();
  }

  /** Opening the file has compared its length with the superblock's. */
  @Override
  public void requireWhole() {}

  @Override
  public void close() throws IOException {
    bytes.close();
  }
}
