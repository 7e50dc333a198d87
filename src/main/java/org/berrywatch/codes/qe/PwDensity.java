package org.berrywatch.codes.qe;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.berrywatch.io.BinaryFile;
import org.berrywatch.io.Hdf5File;

/** The lowest Fourier components of the charge density, which its file lists from G = 0 out. */
record PwDensity(int[] miller, double[] values) {
  static final List<String> NAMES = List.of("charge-density.dat", "charge-density.hdf5");

  /** Enough to reach a strong component in a cell of many atoms. */
  private static final int COMPONENTS_PER_ATOM = 60;

  /** The first two records hold three integers and the reciprocal cell. */
  private static final int HEADER = 104;

  /** The density in the format of a wavefunction file. One in the other is an earlier run's. */
  static Optional<Path> beside(Path wavefunctions) {
    String name = NAMES.get(wavefunctions.toString().endsWith(".dat") ? 0 : 1);
    return Optional.of(wavefunctions.resolveSibling(name)).filter(Files::exists);
  }

  static PwDensity read(Path path, int atoms) throws IOException {
    try (FileChannel channel = BinaryFile.channel(path)) {
      var file = new BinaryFile(channel);
      if (path.toString().endsWith(".hdf5")) {
        var tree = new Hdf5File(channel);
        Hdf5File.Block miller = tree.block("MillerIndices");
        return lowest(file, miller.rows(), atoms, miller.offset(), tree.block("rhotot_g").offset());
      }
      ByteBuffer head = file.bytes(0, HEADER);
      int count = head.getInt(8);
      if (head.getInt(0) != 12
          || head.getInt(20) != 72
          || count < 1
          || head.getInt(100) != 12 * count) {
        throw new IOException("it does not start with the records of a pw.x charge density");
      }
      return lowest(file, count, atoms, HEADER, HEADER + 12L * count + 8);
    }
  }

  private static PwDensity lowest(
      BinaryFile file, int stored, int atoms, long millerAt, long valuesAt) throws IOException {
    int count = Math.max(0, Math.min(stored, COMPONENTS_PER_ATOM * atoms));
    var density = new PwDensity(file.ints(millerAt, 3 * count), file.doubles(valuesAt, 2 * count));
    if (!(density.values[0] > 0)
        || !Arrays.stream(density.values).allMatch(Double::isFinite)
        || Arrays.stream(density.miller).anyMatch(g -> Math.abs((long) g) > count)) {
      throw new IOException("its numbers are not those of a charge density");
    }
    return density;
  }
}
