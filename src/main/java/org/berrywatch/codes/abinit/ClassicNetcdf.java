package org.berrywatch.codes.abinit;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.berrywatch.io.BinaryFile;

/**
 * A classic netCDF file: a header that lists dimensions, attributes and variables, and then each
 * variable as one big-endian array. Version 2 has 64-bit offsets, and version 5 has 64-bit counts
 * too.
 */
final class ClassicNetcdf implements Netcdf {
  /** The bytes of one value, by the number of its type. */
  private static final int[] WIDTHS = {0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};

  private static final int TEXT = 2;
  private static final int INTEGER = 4;
  private static final int DOUBLE = 6;
  private static final int MAX_ENTRIES = 10_000;

  private record Variable(int[] shape, int type, long offset) {
    double values() {
      return Arrays.stream(shape).asDoubleStream().reduce(1, (a, b) -> a * b);
    }
  }

  private final BinaryFile file;
  private final int version;
  private final Map<String, Integer> dimensions = new HashMap<>();
  private final Map<String, Variable> variables = new HashMap<>();
  private long at = 4;

  ClassicNetcdf(FileChannel channel) throws IOException {
    file = new BinaryFile(channel, ByteOrder.BIG_ENDIAN);
    version = file.bytes(3, 1).get();
    if (version != 1 && version != 2 && version != 5) {
      throw new IOException("it has the unknown netCDF version " + version);
    }
    whole(version == 5);
    var lengths = new ArrayList<Integer>();
    for (int left = entries(); left > 0; left--) {
      String name = name();
      lengths.add(count(Integer.MAX_VALUE));
      dimensions.put(name, lengths.get(lengths.size() - 1));
    }
    skipAttributes();
    for (int left = entries(); left > 0; left--) {
      String name = name();
      int[] shape = new int[count(32)];
      for (int i = 0; i < shape.length; i++) {
        shape[i] = lengths.get(count(lengths.size() - 1));
      }
      skipAttributes();
      int type = type();
      whole(version == 5);
      variables.put(name, new Variable(shape, type, whole(version > 1)));
    }
  }

  private long whole(boolean wide) throws IOException {
    ByteBuffer bytes = file.bytes(at, wide ? 8 : 4);
    at += bytes.remaining();
    return wide ? bytes.getLong() : Integer.toUnsignedLong(bytes.getInt());
  }

  private int count(int most) throws IOException {
    return within(whole(version == 5), 0, most);
  }

  private int within(long value, int least, int most) throws IOException {
    if (value < least || value > most) {
      throw new IOException("its netCDF header is damaged at byte " + at);
    }
    return (int) value;
  }

  /** A list has a tag and a length. */
  private int entries() throws IOException {
    at += 4;
    return count(MAX_ENTRIES);
  }

  private int type() throws IOException {
    return within(whole(false), 1, WIDTHS.length - 1);
  }

  private String name() throws IOException {
    int length = count(1024);
    String name = StandardCharsets.UTF_8.decode(file.bytes(at, length)).toString();
    at += padded(length);
    return name;
  }

  private static long padded(long bytes) {
    return (bytes + 3) / 4 * 4;
  }

  private void skipAttributes() throws IOException {
    for (int left = entries(); left > 0; left--) {
      name();
      long bytes = (long) WIDTHS[type()] * count(MAX_VALUES);
      at += padded(bytes);
    }
  }

  private Variable variable(String name, int... types) throws IOException {
    Variable variable = variables.get(name);
    if (variable == null
        || variable.offset < 0
        || Arrays.stream(types).noneMatch(type -> type == variable.type)) {
      throw new IOException("it lacks the variable " + name);
    }
    return variable;
  }

  @Override
  public int dimension(String name) throws IOException {
    return Optional.ofNullable(dimensions.get(name))
        .orElseThrow(() -> new IOException("it lacks the dimension " + name));
  }

  @Override
  public int[] shape(String name) throws IOException {
    return variable(name, INTEGER, DOUBLE).shape;
  }

  @Override
  public double[] numbers(String name) throws IOException {
    Variable variable = variable(name, INTEGER, DOUBLE);
    if (variable.values() > MAX_VALUES) {
      throw new IOException(
          name + " has more than the " + MAX_VALUES + " values that berrywatch takes");
    }
    int count = (int) variable.values();
    return variable.type == DOUBLE
        ? file.doubles(variable.offset, count)
        : Arrays.stream(file.ints(variable.offset, count)).asDoubleStream().toArray();
  }

  @Override
  public String text(String name) throws IOException {
    Variable variable = variable(name, TEXT);
    return StandardCharsets.ISO_8859_1
        .decode(file.bytes(variable.offset, (int) Math.min(1 << 16, variable.values())))
        .toString()
        .replace('\0', ' ');
  }

  @Override
  public void doubles(String name, int[] place, int rows, double[] into) throws IOException {
    Variable variable = variable(name, DOUBLE);
    long start = variable.offset + 8 * Netcdf.valuesBefore(place, variable.shape);
    file.doubles(start, into, rows * variable.shape[place.length + 1]);
  }

  @Override
  public int[] ints(String name, int[] place, int rows) throws IOException {
    Variable variable = variable(name, INTEGER);
    long start = variable.offset + 4 * Netcdf.valuesBefore(place, variable.shape);
    return file.ints(start, rows * variable.shape[place.length + 1]);
  }

  @Override
  public void requireWhole() throws IOException {
    long size = file.size();
    if (variables.values().stream()
        .anyMatch(variable -> variable.offset + variable.values() * WIDTHS[variable.type] > size)) {
      throw new EOFException();
    }
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
