package org.berrywatch.codes.vasp;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Bands;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Wavefunctions;
import org.berrywatch.io.BinaryFile;
import org.berrywatch.io.Hdf5File;

/**
 * Where each band of a WAVECAR or a vaspwave.h5 lies.
 *
 * @param blocks by channel and k-point
 * @param positions the atoms' reduced positions, which only vaspwave.h5 may record
 */
record WaveIndex(
    Lattice lattice,
    double cutoff,
    boolean doublePrecision,
    List<List<Block>> blocks,
    List<Vector3> positions) {
  /** One k-point of one channel; {@code stored} counts both components of spinors. */
  record Block(
      Vector3 k,
      int stored,
      double[] energies,
      double[] occupations,
      long firstBand,
      long stride) {}

  /** The three numbers that open a WAVECAR and the twelve of its second record. */
  record Header(
      long recordLength,
      int channels,
      boolean doublePrecision,
      int points,
      int bands,
      double cutoff,
      Lattice lattice) {
    static long recordLength(double[] first) throws IOException {
      if (!Set.of(45200.0, 45210.0, 53300.0, 53310.0).contains(first[2])
          || !(first[0] >= 96 && first[0] <= 32.0 * Wavefunctions.MAX_PLANE_WAVES)) {
        throw new IOException(
            "it does not start like a WAVECAR (record length %s, tag %s)"
                .formatted(first[0], first[2]));
      }
      return (long) first[0];
    }

    static Header of(double[] first, double[] second) throws IOException {
      checkCounts(first[1], second[0], second[1]);
      return new Header(
          recordLength(first),
          (int) first[1],
          first[2] % 100 == 10,
          (int) second[0],
          (int) second[1],
          second[2],
          new Lattice(Matrix3.from(second, 3)));
    }

    /** A band header runs on over as many records as it needs. */
    long headerRecords() {
      return (8 * (4 + 3L * bands) + recordLength - 1) / recordLength;
    }

    long offset(int block) {
      return recordLength * (2 + block * (headerRecords() + bands));
    }

    long size() {
      return offset(channels * points);
    }
  }

  private static void checkCounts(double channels, double points, double bands) throws IOException {
    boolean fit =
        points >= 1 && points <= KMesh.MAX_POINTS && bands >= 1 && bands <= Bands.MAX_BANDS;
    if (!fit || !(channels == 1 || channels == 2)) {
      throw new IOException(
          "its header claims %s spins, %s k-points and %s bands"
              .formatted(channels, points, bands));
    }
  }

  static WaveIndex ofWavecar(Path path, BinaryFile file) throws IOException {
    double[] first = file.doubles(0, 3);
    Header header = Header.of(first, file.doubles(Header.recordLength(first), 12));
    // A longer file is fine: VASP overwrites an older one without truncating it.
    if (file.size() < header.size()) {
      throw RunProblem.incomplete(
          path + " has " + file.size() + " of its " + header.size() + " bytes.");
    }
    var blocks = new ArrayList<List<Block>>();
    for (int channel = 0; channel < header.channels; channel++) {
      var ofChannel = new ArrayList<Block>();
      for (int k = 0; k < header.points; k++) {
        ofChannel.add(block(file, header, channel, k));
      }
      blocks.add(ofChannel);
    }
    return new WaveIndex(header.lattice, header.cutoff, header.doublePrecision, blocks, List.of());
  }

  private static Block block(BinaryFile file, Header header, int channel, int k)
      throws IOException {
    long offset = header.offset(channel * header.points + k);
    double[] values = file.doubles(offset, 4 + 3 * header.bands);
    double stored = values[0];
    if (!(stored >= 1 && stored * (header.doublePrecision ? 16 : 8) <= header.recordLength)) {
      throw new IOException(
          "k-point %s claims %s plane waves, which do not fit its records"
              .formatted(k + 1, stored));
    }
    return new Block(
        Vector3.from(values, 1),
        (int) stored,
        every(values, 4, 3),
        every(values, 6, 3),
        offset + header.headerRecords() * header.recordLength,
        header.recordLength);
  }

  static WaveIndex ofHdf5(Hdf5File file) throws IOException {
    double channels = file.numbers("wave/rispin")[0];
    double points = file.numbers("wave/rnkpts")[0];
    checkCounts(channels, points, file.numbers("wave/rnb_tot")[0]);
    var blocks = new ArrayList<List<Block>>();
    boolean doublePrecision = false;
    for (int channel = 0; channel < channels; channel++) {
      var ofChannel = new ArrayList<Block>();
      blocks.add(ofChannel);
      for (int k = 0; k < points; k++) {
        String group = "wave/spin_" + (channel + 1) + "/kpoint_" + (k + 1) + "/";
        Hdf5File.Block states = file.block(group + "wave");
        double stored = file.numbers(group + "num_planewaves")[0];
        if (!(stored >= 1 && 2 * stored <= states.valuesPerRow())) {
          throw new IOException(group + " claims " + stored + " plane waves");
        }
        doublePrecision = states.bytesPerValue() == 8;
        ofChannel.add(
            new Block(
                Vector3.from(file.numbers(group + "vkpt"), 0),
                (int) stored,
                every(file.numbers(group + "celtot"), 0, 2),
                file.numbers(group + "fertot"),
                states.offset(),
                states.row(1) - states.row(0)));
      }
    }
    var lattice = new Lattice(Matrix3.from(file.numbers("wave/amat"), 0));
    double cutoff = file.numbers("wave/enmax")[0];
    return new WaveIndex(lattice, cutoff, doublePrecision, blocks, positions(file));
  }

  private static List<Vector3> positions(Hdf5File file) throws IOException {
    if (!file.has("structure") || file.numbers("structure/positions/direct_coordinates")[0] == 0) {
      return List.of();
    }
    double[] values = file.numbers("structure/positions/position_ions");
    return IntStream.range(0, values.length / 3)
        .mapToObj(atom -> Vector3.from(values, 3 * atom))
        .toList();
  }

  private static double[] every(double[] values, int first, int step) {
    return IntStream.iterate(first, i -> i < values.length, i -> i + step)
        .mapToDouble(i -> values[i])
        .toArray();
  }

  List<Vector3> points() {
    return blocks.get(0).stream().map(Block::k).toList();
  }

  Bands bands(double electrons) {
    return new Bands(table(Block::energies), table(Block::occupations), electrons);
  }

  private double[][][] table(Function<Block, double[]> column) {
    return blocks.stream()
        .map(channel -> channel.stream().map(column).toArray(double[][]::new))
        .toArray(double[][][]::new);
  }
}
