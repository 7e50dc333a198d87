package org.berrywatch.codes.qe;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Units;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Bands;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Wavefunctions;
import org.berrywatch.io.BinaryFile;
import org.berrywatch.io.Hdf5File;
import org.berrywatch.io.Numbers;

/**
 * Where the parts of one wfc file lie, in either format.
 *
 * @param k Cartesian, in 1/bohr
 * @param reciprocal in 1/bohr
 */
record WfcFile(
    Path path,
    Vector3 k,
    Matrix3 reciprocal,
    boolean gammaOnly,
    int planeWaves,
    int components,
    int bands,
    long millerOffset,
    long firstBand,
    long bandStride) {
  private static final int DAT_HEADER = 160;

  static WfcFile read(Path path) {
    return RunProblem.reading(
        path, () -> path.toString().endsWith(".dat") ? fortran(path) : hdf5(path));
  }

  private static WfcFile fortran(Path path) throws IOException {
    try (BinaryFile file = BinaryFile.open(path)) {
      ByteBuffer head = file.bytes(0, DAT_HEADER);
      if (head.getInt(0) != 44 || head.getInt(52) != 16 || head.getInt(76) != 72) {
        throw new IOException(
            "it does not start with the records of a little-endian pw.x wavefunction file");
      }
      int waves = head.getInt(60);
      int components = head.getInt(64);
      int bands = head.getInt(68);
      checkSizes(waves, components, bands);
      if (head.getInt(156) != 12 * waves) {
        throw new IOException(
            "its header claims %s plane waves, and the next record has %s bytes"
                .formatted(waves, head.getInt(156)));
      }
      double[] reciprocal = new double[9];
      head.position(80).asDoubleBuffer().get(reciprocal);
      long firstBand = DAT_HEADER + 12L * waves + 8;
      long stride = 16L * waves * components + 8;
      long expected = firstBand - 4 + bands * stride;
      if (file.size() < expected) {
        throw RunProblem.incomplete(
            path + " has " + file.size() + " of its " + expected + " bytes.");
      }
      if (file.size() > expected) {
        throw new IOException(
            "it has " + file.size() + " bytes, and its header implies " + expected);
      }
      return new WfcFile(
          path,
          Vector3.of(i -> head.getDouble(8 + 8 * i)),
          Matrix3.from(reciprocal, 0),
          head.getInt(36) != 0,
          waves,
          components,
          bands,
          DAT_HEADER,
          firstBand,
          stride);
    }
  }

  private static WfcFile hdf5(Path path) throws IOException {
    try (FileChannel channel = BinaryFile.channel(path)) {
      var file = new Hdf5File(channel);
      Hdf5File.Block miller = file.block("MillerIndices");
      Hdf5File.Block states = file.block("evc");
      int components = (int) file.attribute("", "npol")[0];
      checkSizes(miller.rows(), components, states.rows());
      if (miller.valuesPerRow() != 3
          || miller.bytesPerValue() != 4
          || states.valuesPerRow() * states.bytesPerValue() != 16L * miller.rows() * components) {
        throw new IOException("evc and MillerIndices differ in shape");
      }
      if (states.row(states.rows()) > channel.size()) {
        throw new EOFException();
      }
      var reciprocal = new Vector3[3];
      for (int i = 0; i < 3; i++) {
        reciprocal[i] = Vector3.from(file.attribute("MillerIndices", "bg" + (i + 1)), 0);
      }
      return new WfcFile(
          path,
          Vector3.from(file.attribute("", "xk"), 0),
          Matrix3.ofRows(i -> reciprocal[i]),
          Numbers.logical(file.textAttribute("gamma_only")),
          miller.rows(),
          components,
          states.rows(),
          miller.offset(),
          states.offset(),
          states.row(1) - states.row(0));
    }
  }

  private static void checkSizes(int waves, int components, int bands) throws IOException {
    boolean positive = waves >= 1 && components >= 1 && bands >= 1;
    if (!positive
        || waves > Wavefunctions.MAX_PLANE_WAVES
        || components > 2
        || bands > Bands.MAX_BANDS) {
      throw new IOException(
          "its header claims %s plane waves, %s spinor components and %s bands"
              .formatted(waves, components, bands));
    }
  }

  /** Distinct indices within the cutoff, as many as the XML says, can only be the right ones. */
  private void requireWithin(int[] miller, double cutoff) throws IOException {
    double limit = 1.001 * 2 * cutoff / Units.HARTREE;
    for (int i = 0; i < miller.length; i += 3) {
      if (squaredLength(miller[i], miller[i + 1], miller[i + 2]) > limit) {
        throw new IOException(
            "one of its plane waves lies beyond the cutoff, so the file is damaged");
      }
    }
  }

  private double squaredLength(int g1, int g2, int g3) {
    double x = k.x() + g1 * reciprocal.a().x() + g2 * reciprocal.b().x() + g3 * reciprocal.c().x();
    double y = k.y() + g1 * reciprocal.a().y() + g2 * reciprocal.b().y() + g3 * reciprocal.c().y();
    double z = k.z() + g1 * reciprocal.a().z() + g2 * reciprocal.b().z() + g3 * reciprocal.c().z();
    return x * x + y * y + z * z;
  }

  /** Opens the file for a run with this cutoff in eV. */
  Wavefunctions.Stored open(double cutoff) throws IOException {
    BinaryFile file = BinaryFile.open(path);
    try {
      int[] miller = file.ints(millerOffset, 3 * planeWaves);
      requireWithin(miller, cutoff);
      return new OpenFile(this, file, miller, gammaOnly);
    } catch (IOException e) {
      file.close();
      throw e;
    }
  }

  private record OpenFile(WfcFile layout, BinaryFile file, int[] miller, boolean halfSphere)
      implements Wavefunctions.Stored {
    @Override
    public void read(int band, double[] into) throws IOException {
      int count = 2 * layout.planeWaves * layout.components;
      file.doubles(layout.firstBand + band * layout.bandStride, into, count);
    }

    @Override
    public void close() throws IOException {
      file.close();
    }
  }
}
