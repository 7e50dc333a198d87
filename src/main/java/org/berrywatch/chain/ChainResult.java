package org.berrywatch.chain;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.Spin;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.FileState;
import org.berrywatch.flux.PolarizationChange;
import org.berrywatch.flux.SegmentFlux;
import org.berrywatch.flux.Thresholds;
import org.berrywatch.io.FileStamp;
import org.jspecify.annotations.Nullable;

/**
 * What {@code compute --json} prints and result.json holds. The fields are described in
 * result.schema.json.
 */
public record ChainResult(
    int schema,
    String chain,
    Status status,
    @Nullable Polarization polarization,
    @Nullable Polarization untrustedPolarization,
    @Nullable Double minSingularValue,
    @Nullable Double maxEigenphase,
    List<Segment> segments,
    List<Finding> findings,
    @Nullable Mesh mesh,
    List<RunFacts> runs,
    Source source,
    @Nullable Provenance provenance) {
  public static final int SCHEMA = 1;

  /**
   * The result of a chain that could not be computed: waiting if anything is still to come, else
   * rejected.
   */
  public static ChainResult without(String chain, Candidate candidate, List<Finding> findings) {
    Status status =
        findings.stream().anyMatch(f -> f.code() == Finding.Code.INCOMPLETE)
            ? Status.WAITING
            : Status.REJECTED;
    return new ChainResult(
        SCHEMA,
        chain,
        status,
        null,
        null,
        null,
        null,
        List.of(),
        findings.stream().distinct().toList(),
        null,
        List.of(),
        Source.of(candidate),
        null);
  }

  /** The same result as the daemon keeps it. */
  public ChainResult recorded(FileState inputs, List<Finding> more) {
    return new ChainResult(
        schema,
        chain,
        status,
        polarization,
        untrustedPolarization,
        minSingularValue,
        maxEigenphase,
        segments,
        Stream.concat(findings.stream(), more.stream()).toList(),
        mesh,
        runs,
        new Source(source.folder, source.group, source.remedyRound, inputs),
        provenance);
  }

  public List<Finding> errors() {
    return findings.stream().filter(f -> f.severity() == Finding.Severity.ERROR).toList();
  }

  /**
   * The change of polarization from the first run to the last, in µC/cm² unless reduced.
   *
   * @param quanta e·a_i/Ω of the polar cell, as Cartesian vectors
   * @param path the reduced polarization at each run, from zero
   */
  public record Polarization(
      double magnitude,
      List<Double> cartesian,
      List<Double> reduced,
      List<Double> electronic,
      List<Double> ionic,
      List<List<Double>> quanta,
      List<List<Double>> path) {
    static Polarization of(PolarizationChange change) {
      Matrix3 quanta = change.quanta();
      return new Polarization(
          change.cartesian().norm(),
          change.cartesian().toList(),
          change.reduced().toList(),
          quanta.combine(change.electronic()).toList(),
          quanta.combine(change.ionic()).toList(),
          List.of(quanta.a().toList(), quanta.b().toList(), quanta.c().toList()),
          change.path().stream().map(Vector3::toList).toList());
    }
  }

  /**
   * The step between two neighbouring runs.
   *
   * @param translation the reduced shift that was taken out
   */
  public record Segment(
      String from,
      String to,
      double maxDisplacement,
      double minSingularValueAcross,
      double minSingularValueAlongK,
      double maxEigenphase,
      boolean rePaired,
      List<Double> translation,
      List<Strings> strings) {}

  /**
   * The flux of each string along an axis, in turns, with the last of the other two axes fastest.
   */
  public record Strings(int axis, String spin, List<Double> flux) {
    static Strings of(SegmentFlux flux, int axis, String spin) {
      return new Strings(
          axis,
          spin,
          Arrays.stream(flux.strings(axis))
              .mapToObj(node -> Math.round(1e6 * flux.stringFlux(node, axis)) / 1e6)
              .toList());
    }
  }

  /** The k-mesh; the offset is in mesh steps. */
  public record Mesh(List<Integer> divisions, List<Double> offset) {
    public KMesh toKMesh() {
      return new KMesh(
          divisions.get(0), divisions.get(1), divisions.get(2), Vector3.of(offset::get));
    }
  }

  /**
   * One run of the chain.
   *
   * @param fingerprint of its structure, k-points and eigenvalues, so the same for a copied or
   *     compressed run
   * @param orthonormalityError of its augmented states at the first k-point
   */
  public record RunFacts(
      String name,
      String path,
      String formula,
      Run.Setup setup,
      Spin.Kind spin,
      List<Integer> occupiedBands,
      @Nullable Double gap,
      int storedKPoints,
      @Nullable Double orthonormalityError,
      String fingerprint,
      List<FileStamp> files) {}

  /** Where the chain lies, and the state of its files when the daemon computed it. */
  public record Source(String folder, String group, int remedyRound, @Nullable FileState inputs) {
    static Source of(Candidate candidate) {
      return new Source(
          candidate.folder().toString(), candidate.group(), candidate.remedyRound(), null);
    }
  }

  /** How the result was computed. */
  public record Provenance(
      String berrywatch,
      String computed,
      String kernel,
      Thresholds thresholds,
      boolean aligned,
      boolean augmented,
      int threads,
      double seconds,
      double kernelSeconds) {}
}
