package org.berrywatch.compute.meaning;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Geometry;
import org.berrywatch.compute.path.NamedRun;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Filling;
import org.berrywatch.dft.Run;
import org.berrywatch.flux.PolarizationChange;
import org.berrywatch.io.FileStamp;
import org.berrywatch.io.Fingerprint;
import org.jspecify.annotations.Nullable;

/** What a result records of each run. */
public final class RunRecords {
  /** In quanta. A half that is off by no more than this is shown as +½, whatever its rounding. */
  private static final double ROUNDING = 1e-3;

  private RunRecords() {}

  /** The branch of a formal polarization that is nearest to zero. */
  public static Vector3 nearZero(Vector3 formal) {
    return Vector3.of(axis -> formal.get(axis) - Math.ceil(formal.get(axis) - 0.5 - ROUNDING));
  }

  /** {@code formal} is not a number along an axis that the run does not give. */
  public static ChainResult.RunFacts of(
      NamedRun named,
      @Nullable Vector3 formal,
      @Nullable Double orthonormalityError,
      List<FileStamp> files) {
    Run run = named.run();
    Filling filling = run.filling();
    Matrix3 quanta = PolarizationChange.quanta(run.structure().lattice());
    return new ChainResult.RunFacts(
        named.name(),
        String.valueOf(named.member().results()),
        run.structure().formula(),
        run.setup(),
        run.spin(),
        filling == null ? List.of() : filling.occupied(),
        filling == null ? null : filling.gap(),
        named.hasStates() ? named.sampling().points().size() : 0,
        orthonormalityError,
        fingerprint(named),
        FileStamp.folded(files),
        run.energy().isPresent() ? run.energy().getAsDouble() : null,
        formal == null ? null : known(formal),
        IntStream.range(0, 3).mapToObj(axis -> quanta.row(axis).toList()).toList(),
        Geometry.of(run.structure()));
  }

  private static List<@Nullable Double> known(Vector3 vector) {
    var parts = new ArrayList<@Nullable Double>();
    vector.toList().forEach(part -> parts.add(part.isNaN() ? null : part));
    return parts;
  }

  private static String fingerprint(NamedRun named) {
    var fingerprint = new Fingerprint().add(named.structure().labels().toString());
    named.structure().vectors().forEach(v -> fingerprint.add(v.x(), v.y(), v.z()));
    if (named.hasStates()) {
      named.sampling().points().forEach(v -> fingerprint.add(v.x(), v.y(), v.z()));
      double[][][] energies = named.run().states().bands().energies();
      Arrays.stream(energies).flatMap(Arrays::stream).forEach(fingerprint::add);
    } else {
      named.run().phases().forEach(phase -> fingerprint.add(phase.axis(), phase.quanta()));
    }
    return fingerprint.hex();
  }
}
