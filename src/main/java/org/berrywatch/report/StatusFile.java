package org.berrywatch.report;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Meaning;
import org.berrywatch.chain.Status;
import org.berrywatch.dft.Finding;
import org.jspecify.annotations.Nullable;

/**
 * The state of everything that a daemon watches: the contents of status.json.
 *
 * @param problems what troubles the daemon itself, such as a root that has vanished
 * @param log the path of the daemon's log; null if release 0.1 wrote this
 */
public record StatusFile(
    int schema,
    String updated,
    List<Chain> chains,
    List<ChannelState> channels,
    List<Finding> problems,
    @Nullable String log) {
  public static final String FILE = "status.json";

  /**
   * One chain. While it waits again, its earlier verdict stays in result.json, and is not shown
   * here.
   *
   * @param magnitude the value to quote, like the vector after it
   * @param codes of its errors and warnings
   * @param waitingFor empty unless it is waiting
   * @param detail the cause of its verdict, or a remark on it
   * @param report whether it has a result.json and a report.html
   * @param facts null if it has not been computed, or if release 0.1 wrote this
   * @param schema null if a release up to 0.3 wrote this. Such a row leads with the value on the
   *     mesh and lists notes, so it is shown only through {@link OldResults}.
   */
  public record Chain(
      String chain,
      String folder,
      Status status,
      @Nullable Double magnitude,
      @Nullable List<Double> cartesian,
      @Nullable Double minSingularValue,
      @Nullable Double maxEigenphase,
      String codes,
      String waitingFor,
      String detail,
      String updated,
      boolean report,
      @Nullable Facts facts,
      @Nullable Integer schema) {
    public static Chain of(ChainResult result, Instant time) {
      ChainResult.Polarization p = result.quoted();
      return new Chain(
          result.chain(),
          result.source().folder(),
          result.status(),
          p == null ? null : p.magnitude(),
          p == null ? null : p.cartesian(),
          result.minSingularValue(),
          result.maxEigenphase(),
          PlainText.troubles(result),
          "",
          detailOf(result),
          time.truncatedTo(ChronoUnit.SECONDS).toString(),
          true,
          Facts.of(result),
          ChainResult.SCHEMA);
    }

    private static String detailOf(ChainResult result) {
      return result.errors().stream()
          .findFirst()
          .map(f -> f.message() + " " + f.remedy())
          .orElseGet(() -> OldResults.caution(result));
    }

    public static Chain waiting(
        String chain, String folder, String reason, @Nullable Chain earlier) {
      return new Chain(
          chain,
          folder,
          Status.WAITING,
          null,
          null,
          null,
          null,
          Finding.Code.INCOMPLETE.toString(),
          reason,
          "",
          earlier == null ? "" : earlier.updated,
          earlier != null,
          null,
          ChainResult.SCHEMA);
    }

    /** The same row for a chain that has moved. */
    public Chain in(String place) {
      return with(place, codes, waitingFor, detail);
    }

    /** The same row for a chain whose runs have been removed. */
    public Chain purged() {
      String why = "Its runs have been removed, wholly or in part; the result is kept. " + detail;
      String allCodes = (codes.isEmpty() ? "" : codes + ", ") + Finding.Code.PURGED;
      return with(folder, allCodes, "", why.strip());
    }

    private Chain with(String folder, String codes, String waitingFor, String detail) {
      return new Chain(
          chain,
          folder,
          status,
          magnitude,
          cartesian,
          minSingularValue,
          maxEigenphase,
          codes,
          waitingFor,
          detail,
          updated,
          report,
          facts,
          schema);
    }

    /** An old row with its extrapolated value in the lead. */
    Chain quoted() {
      ChainResult.Extrapolated limit = facts == null ? null : facts.extrapolated;
      return new Chain(
          chain,
          folder,
          status,
          limit == null ? magnitude : Double.valueOf(limit.magnitude()),
          limit == null ? cartesian : limit.cartesian(),
          minSingularValue,
          maxEigenphase,
          codes,
          waitingFor,
          detail,
          updated,
          report,
          facts == null ? null : facts.quoted(magnitude),
          ChainResult.SCHEMA);
    }

    /** An old row with the codes and the cause that this release gives for its result. */
    Chain remarkedAs(ChainResult result) {
      Chain row = with(folder, PlainText.troubles(result), waitingFor, detailOf(result));
      return wasPurged() ? row.purged() : row;
    }

    public boolean wouldBeWithheld() {
      return codes.startsWith(OldResults.MARK);
    }

    public boolean wasPurged() {
      return codes.endsWith(Finding.Code.PURGED.toString());
    }

    /** The magnitude for dense strings. */
    public @Nullable Double extrapolated() {
      return facts == null || facts.extrapolated == null ? null : facts.extrapolated.magnitude();
    }

    /** The magnitude on the k-mesh itself. Release 0.1 had no other. */
    public @Nullable Double asComputed() {
      return facts == null ? magnitude : facts.asComputed;
    }

    /** What a list of chains says of it beside the number. */
    public String remark() {
      return waitingFor.isEmpty() ? (detail.isEmpty() ? codes : detail) : waitingFor;
    }
  }

  /**
   * More of a chain's result, with the names and units that it has there.
   *
   * @param gap the smallest of any run
   * @param gapRun the name of that run; null, like the fields after it, if release 0.2 wrote this
   * @param settings those that {@code compare} looks at, by their names
   * @param asComputed the magnitude on the k-mesh itself
   */
  public record Facts(
      String formula,
      @Nullable Double gap,
      @Nullable Double wellDepth,
      @Nullable Meaning meaning,
      @Nullable Double spontaneous,
      @Nullable Double sheet,
      ChainResult.@Nullable Extrapolated extrapolated,
      @Nullable String gapRun,
      @Nullable Integer atoms,
      @Nullable Map<String, String> settings,
      @Nullable Double asComputed) {
    static final Facts NONE =
        new Facts("", null, null, null, null, null, null, null, null, null, null);

    private Facts quoted(@Nullable Double onMesh) {
      return new Facts(
          formula,
          gap,
          wellDepth,
          meaning,
          extrapolated == null ? spontaneous : extrapolated.spontaneous(),
          extrapolated == null ? sheet : extrapolated.sheet(),
          extrapolated,
          gapRun,
          atoms,
          settings,
          onMesh);
    }

    String setting(ComparedProperty property) {
      return settings == null ? "" : settings.getOrDefault(property.toString(), "");
    }

    static @Nullable Facts of(ChainResult result) {
      ChainResult.Crystal crystal = result.crystal();
      ChainResult.Polarization p = result.quoted();
      if (crystal == null) {
        return null;
      }
      Optional<ChainResult.RunFacts> narrowest =
          result.runs().stream()
              .filter(run -> run.gap() != null)
              .min(Comparator.comparingDouble(run -> Objects.requireNonNull(run.gap())));
      var settings = new LinkedHashMap<String, String>();
      Stream.of(ComparedProperty.values())
          .forEach(property -> settings.put(property.toString(), property.of(result)));
      return new Facts(
          crystal.formula(),
          narrowest.map(ChainResult.RunFacts::gap).orElse(null),
          crystal.wellDepth(),
          p == null ? null : p.meaning(),
          p == null ? null : p.spontaneous(),
          p == null ? null : p.sheet(),
          p == null ? null : p.extrapolated(),
          narrowest.map(ChainResult.RunFacts::name).orElse(null),
          ComparedProperty.atoms(result).size(),
          settings,
          p == null ? null : p.onMesh().magnitude());
    }
  }

  /** A channel for notices, with the number that it has yet to send. */
  public record ChannelState(String name, int pending, int failures, String lastError) {}
}
