package org.berrywatch.chain;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.Spin;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.FileState;
import org.berrywatch.flux.SegmentFlux;
import org.berrywatch.flux.Thresholds;
import org.berrywatch.io.FileStamp;
import org.berrywatch.io.ZeroIfUnknown;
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
    @Nullable Provenance provenance,
    @Nullable Crystal crystal,
    PolarizationMethod method) {
  public static final int SCHEMA = 2;

  public ChainResult {
    // Results of releases 0.1 and 0.2 lack this field.
    method = Objects.requireNonNullElse(method, PolarizationMethod.FLUX);
  }

  /**
   * The result of a chain that could not be computed: waiting if anything is still to come, else
   * rejected.
   */
  public static ChainResult without(String chain, Candidate candidate, List<Finding> findings) {
    Status status =
        findings.stream().anyMatch(Finding::awaitsFiles) ? Status.WAITING : Status.REJECTED;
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
        null,
        null,
        PolarizationMethod.FLUX);
  }

  /** The same result as the daemon keeps it. */
  public ChainResult recorded(FileState inputs, List<Finding> more) {
    return with(
        new Source(source.folder, source.group, source.remedyRound, inputs), findings, more);
  }

  /** The same result with only some of its findings, and with more. */
  public ChainResult remarked(Predicate<Finding> kept, List<Finding> more) {
    return with(source, findings.stream().filter(kept).toList(), more);
  }

  /** The same result for a chain that has moved. */
  public ChainResult from(Source place) {
    return with(place, findings, List.of());
  }

  private ChainResult with(Source place, List<Finding> kept, List<Finding> more) {
    return new ChainResult(
        schema,
        chain,
        status,
        polarization,
        untrustedPolarization,
        minSingularValue,
        maxEigenphase,
        segments,
        Stream.concat(kept.stream(), more.stream()).toList(),
        mesh,
        runs,
        place,
        provenance,
        crystal,
        method);
  }

  /**
   * A result without a number, with the method that was tried and the runs that have something to
   * show.
   */
  public ChainResult by(PolarizationMethod tried, List<RunFacts> shown) {
    return new ChainResult(
        schema, chain, status, null, null, null, null, segments, findings, null, shown, source,
        null, null, tried);
  }

  /** The polarization, led by the value to quote in a result of any release. */
  public @Nullable Polarization quoted() {
    return polarization == null ? null : polarization.quoted();
  }

  public List<Finding> errors() {
    return findings.stream().filter(f -> f.severity() == Finding.Severity.ERROR).toList();
  }

  /**
   * The change of polarization from the first run to the last, in µC/cm² unless reduced. The
   * magnitude, the vectors and the values for a sheet are the ones to quote. The two parts and the
   * path are those on the k-mesh itself.
   *
   * @param electronic null, like the ionic part, if printed phases come without the valences
   * @param quanta e·a_i/Ω of the polar cell, as Cartesian vectors
   * @param path the reduced polarization at each run, from zero
   * @param meaning null, like the fields after it, if release 0.1 wrote this
   * @param spontaneous the magnitude, or half of it for a switching path; null for a mere
   *     difference
   * @param sheet for a layer in vacuum, the magnitude times the cell's height, in pC/m
   * @param sheetVector the same with its direction
   * @param response for a series of small steps
   * @param asComputed null in a result of schema 1, whose leading fields hold these values
   */
  public record Polarization(
      double magnitude,
      List<Double> cartesian,
      List<Double> reduced,
      @Nullable List<Double> electronic,
      @Nullable List<Double> ionic,
      List<List<Double>> quanta,
      List<List<Double>> path,
      @Nullable Meaning meaning,
      @Nullable Double spontaneous,
      @Nullable Double sheet,
      @Nullable Extrapolated extrapolated,
      @Nullable OwnPhase ownPhase,
      @Nullable List<Double> sheetVector,
      @Nullable Response response,
      @Nullable AsComputed asComputed) {
    /** The values on the k-mesh itself, in a result of either schema. */
    public AsComputed onMesh() {
      return asComputed != null
          ? asComputed
          : new AsComputed(magnitude, cartesian, reduced, spontaneous, sheet, sheetVector);
    }

    /** The same with the value to quote in the lead, where schema 1 had the value on the mesh. */
    public Polarization quoted() {
      Extrapolated limit = extrapolated;
      if (asComputed != null || limit == null) {
        return this;
      }
      Matrix3 toQuanta = Matrix3.ofRows(i -> Vector3.of(quanta.get(i)::get)).inverse();
      return new Polarization(
          limit.magnitude,
          limit.cartesian,
          toQuanta.combine(Vector3.of(limit.cartesian::get)).toList(),
          electronic,
          ionic,
          quanta,
          path,
          meaning,
          limit.spontaneous,
          limit.sheet,
          limit,
          ownPhase,
          limit.sheetVector,
          response,
          onMesh());
    }
  }

  /** The change of polarization on the k-mesh itself, with nothing added or left out. */
  public record AsComputed(
      double magnitude,
      List<Double> cartesian,
      List<Double> reduced,
      @Nullable Double spontaneous,
      @Nullable Double sheet,
      @Nullable List<Double> sheetVector) {}

  /** Beside the flux, what the DFT code's own Berry phases give on its branch, in µC/cm². */
  public record OwnPhase(List<Double> cartesian) {}

  /**
   * Repeats the leading value, where that is extrapolated to the limit of many k-points.
   *
   * @param unchangedAxes those whose strings are too coarse to be extrapolated
   */
  public record Extrapolated(
      double magnitude,
      List<Double> cartesian,
      @Nullable Double spontaneous,
      @Nullable Double sheet,
      List<Integer> unchangedAxes,
      @Nullable List<Double> sheetVector) {}

  /**
   * The slope of P through a series of small steps, for dense strings where those are known.
   *
   * @param bornCharge in e, for a move of unit length; null for a strain
   * @param piezoelectric the proper constant in C/m², for a strain of unit Voigt norm; null for a
   *     move
   * @param element of the atoms that moved
   * @param direction of the move, or of the strain in Voigt's six components, as a unit vector
   * @param amplitudes of each run along that direction, in Å or as a strain
   * @param changes of P at each run, in µC/cm²
   * @param fitted the same on the straight line
   */
  public record Response(
      @Nullable List<Double> bornCharge,
      @Nullable List<Double> piezoelectric,
      @Nullable String element,
      List<Double> direction,
      List<Double> amplitudes,
      List<List<Double>> changes,
      List<List<Double>> fitted) {}

  /**
   * What the chain is of.
   *
   * @param formula of one formula unit
   * @param pointGroups of the first structure and of the last
   * @param wellDepth in meV per formula unit; negative if the polar end is the higher
   * @param distortions how far each structure is along the way, in Å
   * @param moves of the last run's atoms
   */
  public record Crystal(
      String formula,
      int formulaUnits,
      List<String> pointGroups,
      @Nullable Double wellDepth,
      List<Double> distortions,
      List<Move> moves) {}

  /** An atom's move along the whole chain, in Å, less the mean move of all atoms. */
  public record Move(String species, List<Double> cartesian) {}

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
   * The strings along an axis, with the last of the other two axes fastest.
   *
   * @param flux in turns
   * @param minSingularValue of each string's links; null if release 0.1 wrote this
   */
  public record Strings(
      int axis, String spin, List<Double> flux, @Nullable List<Double> minSingularValue) {
    public static Strings of(SegmentFlux flux, int axis, String spin) {
      int[] nodes = flux.strings(axis);
      return new Strings(
          axis,
          spin,
          Arrays.stream(nodes)
              .mapToObj(node -> Math.round(1e6 * flux.stringFlux(node, axis)) / 1e6)
              .toList(),
          Arrays.stream(nodes)
              .mapToObj(node -> Math.round(1e4 * flux.smallestOnString(node, axis)) / 1e4)
              .toList());
    }
  }

  /** The k-mesh; the offset is in mesh steps. */
  public record Mesh(List<Integer> divisions, List<Double> offset) {
    public static Mesh of(KMesh mesh) {
      return new Mesh(List.of(mesh.n1(), mesh.n2(), mesh.n3()), mesh.offset().toList());
    }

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
   * @param energy the total energy in eV, where the output gives one
   * @param formal its formal polarization in quanta, on the chain's branch; null along an axis that
   *     it does not give
   * @param quanta e·a_i/Ω of its own cell, in µC/cm²
   */
  public record RunFacts(
      String name,
      String path,
      String formula,
      Run.Setup setup,
      Spin.@Nullable Kind spin,
      List<Integer> occupiedBands,
      @Nullable Double gap,
      @ZeroIfUnknown int storedKPoints,
      @Nullable Double orthonormalityError,
      String fingerprint,
      List<FileStamp> files,
      @Nullable Double energy,
      @Nullable List<@Nullable Double> formal,
      @Nullable List<List<Double>> quanta,
      @Nullable Geometry structure) {}

  /** Where the chain lies, and the state of its files when the daemon computed it. */
  public record Source(String folder, String group, int remedyRound, @Nullable FileState inputs) {
    public static Source of(Candidate candidate) {
      return new Source(
          candidate.folder().toString(), candidate.group(), candidate.remedyRound(), null);
    }
  }

  /**
   * How the result was computed.
   *
   * @param methods a paragraph for a paper, with its citations
   * @param bibtex the papers that it cites
   */
  public record Provenance(
      String berrywatch,
      String computed,
      String kernel,
      Thresholds thresholds,
      boolean aligned,
      boolean augmented,
      int threads,
      double seconds,
      double kernelSeconds,
      @Nullable String methods,
      @Nullable String bibtex) {}
}
