package org.berrywatch.codes.vasp;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.codes.vasp.PlaneWaveSphere.Part;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Wavefunctions;
import org.berrywatch.io.BinaryFile;
import org.berrywatch.io.Compression;
import org.berrywatch.io.Hdf5File;
import org.berrywatch.io.Listing;

/** An open WAVECAR or vaspwave.h5, read by offset. */
final class VaspWavefunctions implements Wavefunctions {
  private final Path path;
  private final BinaryFile file;
  private final WaveIndex index;
  private final int components;
  private final int most;
  private Part part = Part.WHOLE;

  private VaspWavefunctions(Path path, BinaryFile file, WaveIndex index) throws IOException {
    this.path = path;
    this.file = file;
    this.index = index;
    WaveIndex.Block first = index.blocks().get(0).get(0);
    PlaneWaveSphere sphere = sphere(first);
    if (!(sphere.estimate() < Math.min(MAX_PLANE_WAVES, 4.0 * first.stored() + 100))) {
      throw new IOException(
          "it stores " + first.stored() + " plane waves, which does not fit its cell and ENCUT");
    }
    // The file does not say what kind it is; the count of plane waves does.
    double ratio = 3.0 * first.stored() / sphere.whole().length;
    components = ratio > 1.5 ? 2 : 1;
    Stream<WaveIndex.Block> blocks = index.blocks().stream().flatMap(List::stream);
    most = blocks.mapToInt(WaveIndex.Block::stored).max().orElseThrow() / components;
    if (ratio < 0.75 && index.points().size() == 1 && first.k().norm() < 1e-8) {
      // OUTCAR names the half that VASP worked with, which need not be the one that it wrote.
      boolean alongZ = kineticEnergy(first, Part.Z_HALF) < kineticEnergy(first, Part.X_HALF);
      part = alongZ ? Part.Z_HALF : Part.X_HALF;
    }
  }

  /** Opens a file and reads its index; empty if the file holds no wavefunctions. */
  static Optional<VaspWavefunctions> open(Path path) {
    return RunProblem.reading(path, () -> open(path, Listing.nameOf(path).contains(".h5")));
  }

  private static Optional<VaspWavefunctions> open(Path path, boolean hdf5) throws IOException {
    FileChannel channel =
        Compression.isCompressed(path) ? UnpackedFile.of(path, hdf5) : BinaryFile.channel(path);
    try {
      var file = new BinaryFile(channel);
      Hdf5File tree = hdf5 && channel.size() > 0 ? new Hdf5File(channel) : null;
      if (channel.size() == 0 || (tree != null && !tree.has("wave"))) {
        channel.close();
        return Optional.empty();
      }
      WaveIndex index = tree == null ? WaveIndex.ofWavecar(path, file) : WaveIndex.ofHdf5(tree);
      return Optional.of(new VaspWavefunctions(path, file, index));
    } catch (IOException | RuntimeException e) {
      channel.close();
      throw e;
    }
  }

  /** Read with the wrong half, a smooth state has its weight scattered to large G. */
  private double kineticEnergy(WaveIndex.Block block, Part half) throws IOException {
    PlaneWaveSphere sphere = sphere(block);
    int[] miller = sphere.miller(half, block.stored());
    double[] c = new double[2 * block.stored()];
    read(block, 0, c);
    return IntStream.range(0, block.stored())
        .mapToDouble(
            g -> (c[2 * g] * c[2 * g] + c[2 * g + 1] * c[2 * g + 1]) * sphere.energy(miller, g))
        .sum();
  }

  private PlaneWaveSphere sphere(WaveIndex.Block block) {
    return new PlaneWaveSphere(index.lattice(), index.cutoff(), block.k());
  }

  private void read(WaveIndex.Block block, int band, double[] into) throws IOException {
    if (index.doublePrecision()) {
      file.doubles(block.firstBand() + band * block.stride(), into, 2 * block.stored());
    } else {
      file.floats(block.firstBand() + band * block.stride(), into, 2 * block.stored());
    }
  }

  WaveIndex index() {
    return index;
  }

  int components() {
    return components;
  }

  Part part() {
    return part;
  }

  @Override
  public int mostPlaneWaves() {
    return part == Part.WHOLE ? most : 2 * most;
  }

  @Override
  public boolean singlePrecision() {
    return !index.doublePrecision();
  }

  @Override
  public Path file(int channel, int kPoint) {
    return path;
  }

  @Override
  public Stored open(int channel, int kPoint) {
    WaveIndex.Block block = index.blocks().get(channel).get(kPoint);
    if (block.stored() % components != 0) {
      throw new IllegalArgumentException(
          "k-point " + (kPoint + 1) + " has an odd number of spinor coefficients");
    }
    int[] miller = sphere(block).miller(part, block.stored() / components);
    return new Stored() {
      @Override
      public int[] miller() {
        return miller;
      }

      @Override
      public boolean halfSphere() {
        return part != Part.WHOLE;
      }

      @Override
      public void read(int band, double[] into) throws IOException {
        VaspWavefunctions.this.read(block, band, into);
        // A gamma-only file holds √2 c(G) for G ≠ 0.
        for (int i = 2; halfSphere() && i < 2 * block.stored(); i++) {
          into[i] /= Math.sqrt(2);
        }
      }

      @Override
      public void read(int band, float[] into) throws IOException {
        file.floats(block.firstBand() + band * block.stride(), into, 2 * block.stored());
        for (int i = 2; halfSphere() && i < 2 * block.stored(); i++) {
          into[i] = (float) (into[i] / Math.sqrt(2));
        }
      }

      @Override
      public void close() { // The file is shared by all k-points.
      }
    };
  }

  @Override
  public void close() {
    try {
      file.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
