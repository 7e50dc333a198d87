package org.berrywatch.codes.abinit;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.List;
import org.berrywatch.io.BinaryFile;

/** An open wavefunction file. One thread reads it at a time. */
sealed interface WfkFile extends Closeable permits FortranWfk, NetcdfWfk {
  /** The first bytes tell the format, whatever the file is called. */
  static WfkFile open(Path path) throws IOException {
    FileChannel channel = BinaryFile.channel(path);
    try {
      int start = new BinaryFile(channel, ByteOrder.BIG_ENDIAN).bytes(0, 4).getInt();
      if (start == Netcdf.HDF5) {
        return new NetcdfWfk(new HdfNetcdf(channel));
      }
      return start >> 8 == Netcdf.CLASSIC
          ? new NetcdfWfk(new ClassicNetcdf(channel))
          : new FortranWfk(new BinaryFile(channel));
    } catch (IOException | RuntimeException e) {
      channel.close();
      throw e;
    }
  }

  static WfkHeader headerOf(Path path) throws IOException {
    return headerOf(path, WfkHeader.WAVEFUNCTIONS);
  }

  static WfkHeader headerOf(Path path, int content) throws IOException {
    try (WfkFile file = open(path)) {
      return file.header(content);
    }
  }

  /**
   * The states of one channel and k-point.
   *
   * @param offset of its plane waves, in a Fortran file
   * @param energies in hartree
   */
  record Block(
      int channel,
      int k,
      int waves,
      int components,
      long offset,
      double[] energies,
      double[] occupations) {}

  /** A density has the same header. */
  WfkHeader header(int content) throws IOException;

  /**
   * The blocks of all k-points of the first channel, and then those of the second. The header must
   * just have been read from this file.
   *
   * @throws EOFException if the file is not whole
   */
  List<Block> blocks(WfkHeader header) throws IOException;

  int[] miller(Block block) throws IOException;

  /** Writes a band as real and imaginary parts, one spinor component after the other. */
  void read(Block block, int band, double[] into) throws IOException;
}
