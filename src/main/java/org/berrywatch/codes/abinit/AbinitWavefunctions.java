package org.berrywatch.codes.abinit;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Units;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.symmetry.SymmetryOperation;
import org.berrywatch.dft.Bands;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Wavefunctions;

/**
 * The states of a wavefunction file, as whole spheres in every channel.
 *
 * <p>ABINIT stores half a sphere at every k-point that is its own opposite, and only the up channel
 * of an antiferromagnet. What it leaves out is made here, so that the rest of the program need not
 * know.
 */
final class AbinitWavefunctions implements Wavefunctions {
  /**
   * The states of a channel and k-point are those of a block, conjugated if so, and then moved by
   * the operation.
   */
  private record Source(WfkFile.Block block, SymmetryOperation operation, boolean conjugate) {}

  private final Path path;
  private final WfkHeader header;
  private final Bands bands;
  private final List<List<Source>> channels = new ArrayList<>();

  AbinitWavefunctions(Path path, WfkHeader header, List<WfkFile.Block> blocks) {
    this.path = path;
    this.header = header;
    int points = header.points().k().size();
    for (int first = 0; first < blocks.size(); first += points) {
      channels.add(
          blocks.subList(first, first + points).stream()
              .map(block -> new Source(block, SymmetryOperation.IDENTITY, false))
              .toList());
    }
    if (channels.size() < header.spin().channels()) {
      channels.add(downChannel(blocks));
    }
    // A band is full at 2 whenever only one channel of scalars is stored.
    double full = header.channels().stored() * header.channels().components() == 1 ? 2 : 1;
    double[][][] energies = table(WfkFile.Block::energies, Units.HARTREE);
    bands =
        new Bands(
            energies, table(WfkFile.Block::occupations, 1 / full), header.method().electrons());
  }

  /** An operation that reverses the moments takes up states to down states. */
  private List<Source> downChannel(List<WfkFile.Block> up) {
    List<Vector3> points = header.points().k();
    var places = new HashMap<List<Long>, Source>();
    for (SymmetryOperation operation :
        header.operations().stream().filter(SymmetryOperation::reversesMoments).toList()) {
      Matrix3 turn = operation.reciprocalRotation();
      for (WfkFile.Block block : up) {
        Vector3 k = turn.apply(points.get(block.k()));
        places.putIfAbsent(place(k), new Source(block, operation, false));
        places.putIfAbsent(place(k.times(-1)), new Source(block, operation, true));
      }
    }
    return points.stream()
        .map(k -> Optional.ofNullable(places.get(place(k))).orElseThrow(() -> noDownChannel(k)))
        .toList();
  }

  /**
   * A key for a k-point. The scale is a multiple of any usual number of divisions, so no point lies
   * where the rounding flips.
   */
  private static List<Long> place(Vector3 k) {
    long scale = 720_720;
    return k.toList().stream().map(x -> Math.floorMod(Math.round(x * scale), scale)).toList();
  }

  Bands bands() {
    return bands;
  }

  /** The number of bands may differ between k-points, and those that all have are kept. */
  private double[][][] table(Function<WfkFile.Block, double[]> values, double factor) {
    var table = new double[channels.size()][][];
    for (int channel = 0; channel < table.length; channel++) {
      List<double[]> rows = channels.get(channel).stream().map(Source::block).map(values).toList();
      int shared = rows.stream().mapToInt(row -> row.length).min().orElseThrow();
      table[channel] =
          rows.stream()
              .map(row -> Arrays.stream(row, 0, shared).map(value -> value * factor).toArray())
              .toArray(double[][]::new);
    }
    return table;
  }

  @Override
  public int mostPlaneWaves() {
    WfkHeader.Points points = header.points();
    return IntStream.range(0, points.k().size())
        .map(k -> points.waves()[k] * (points.storage()[k] > 1 ? 2 : 1))
        .max()
        .orElseThrow();
  }

  @Override
  public Path file(int channel, int kPoint) {
    return path;
  }

  @Override
  public Stored open(int channel, int kPoint) throws IOException {
    WfkFile file = RunProblem.reading(path, () -> WfkFile.open(path));
    try {
      Source source = channels.get(channel).get(kPoint);
      return RunProblem.reading(
          path, () -> new Sphere(file, source, header.points().k().get(kPoint)));
    } catch (RuntimeException e) {
      file.close();
      throw e;
    }
  }

  private final class Sphere implements Stored {
    private final WfkFile file;
    private final Source source;
    private final int[] miller;

    /** The stored waves whose mirrors follow them. */
    private final int[] mirrored;

    /**
     * The cosine and sine by which the operation's translation turns each wave; empty if there is
     * no operation.
     */
    private final double[] phases;

    Sphere(WfkFile file, Source source, Vector3 target) throws IOException {
      this.file = file;
      this.source = source;
      int[] stored = file.miller(source.block);
      int waves = source.block.waves();
      Vector3 k = header.points().k().get(source.block.k());
      boolean half = header.points().storage()[source.block.k()] > 1;
      IntFunction<Vector3> wave =
          i -> k.plus(new Vector3(stored[3 * i], stored[3 * i + 1], stored[3 * i + 2]));
      // In half a sphere c(−q) = conj c(q), where q = k + G, and q = 0 is its own mirror.
      mirrored =
          IntStream.range(0, half ? waves : 0).filter(i -> wave.apply(i).norm() > 1e-6).toArray();
      miller = new int[3 * (waves + mirrored.length)];
      phases = new double[source.operation.reversesMoments() ? 2 * (waves + mirrored.length) : 0];
      Matrix3 turn = source.operation.reciprocalRotation().times(source.conjugate ? -1 : 1);
      Matrix3 reciprocal = header.cell().reciprocal();
      for (int i = 0; i < waves + mirrored.length; i++) {
        Vector3 q =
            turn.apply(i < waves ? wave.apply(i) : wave.apply(mirrored[i - waves]).times(-1));
        Vector3 cartesian = reciprocal.combine(q);
        if (!(Units.KINETIC * cartesian.dot(cartesian) < 1.001 * header.cutoff())) {
          throw new IllegalArgumentException(
              "a plane wave of k-point " + k + " lies beyond the cutoff, so the file is damaged");
        }
        for (int axis = 0; axis < 3; axis++) {
          miller[3 * i + axis] = (int) Math.round(q.get(axis) - target.get(axis));
        }
        if (phases.length > 0) {
          phases[2 * i] = Math.cos(2 * Math.PI * q.dot(source.operation.translation()));
          phases[2 * i + 1] = -Math.sin(2 * Math.PI * q.dot(source.operation.translation()));
        }
      }
    }

    @Override
    public int[] miller() {
      return miller;
    }

    @Override
    public boolean halfSphere() {
      return false;
    }

    @Override
    public void read(int band, double[] into) throws IOException {
      try {
        file.read(source.block, band, into);
      } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
        throw RunProblem.of(path, e);
      }
      int next = 2 * source.block.waves();
      for (int wave : mirrored) {
        into[next++] = into[2 * wave];
        into[next++] = -into[2 * wave + 1];
      }
      for (int i = 0; i < phases.length; i += 2) {
        double real = into[i];
        double imaginary = source.conjugate ? -into[i + 1] : into[i + 1];
        into[i] = real * phases[i] - imaginary * phases[i + 1];
        into[i + 1] = real * phases[i + 1] + imaginary * phases[i];
      }
    }

    @Override
    public void close() throws IOException {
      file.close();
    }
  }

  private static RunProblem noDownChannel(Vector3 k) {
    return new RunProblem(
        Finding.Code.INCOMPATIBLE,
        """
        it stores only the up channel of an antiferromagnet, and none of its operations gives \
        the down channel at k-point %s.\
        """
            .formatted(k),
        "Rerun it with nsppol 2.");
  }
}
