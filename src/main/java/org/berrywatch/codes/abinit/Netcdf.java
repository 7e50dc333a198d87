package org.berrywatch.codes.abinit;

import java.io.Closeable;
import java.io.IOException;

/** A netCDF file, which is either of the classic kind or an HDF5 file. */
sealed interface Netcdf extends Closeable permits ClassicNetcdf, HdfNetcdf {
  /** The first three bytes of a classic file, and the first four of an HDF5 one. */
  int CLASSIC = 0x434446;

  int HDF5 = 0x89484446;

  /** The most values of an array that is read whole. */
  int MAX_VALUES = 20_000_000;

  int dimension(String name) throws IOException;

  /** With the fastest index last. */
  int[] shape(String name) throws IOException;

  double[] numbers(String name) throws IOException;

  String text(String name) throws IOException;

  /**
   * Reads the first rows of a large array's last two indices, at the given values of all the
   * others.
   */
  void doubles(String name, int[] place, int rows, double[] into) throws IOException;

  int[] ints(String name, int[] place, int rows) throws IOException;

  /** Throws an {@link EOFException} if the file ends before its last array does. */
  void requireWhole() throws IOException;

  /** How many values come before such a place. */
  static long valuesBefore(int[] place, int[] shape) {
    long count = 0;
    for (int i = 0; i < shape.length; i++) {
      count = count * shape[i] + (i < place.length ? place[i] : 0);
    }
    return count;
  }
}
