package org.berrywatch.compute;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.berrywatch.bench.GaussianCrystal;
import org.berrywatch.bench.SyntheticRuns;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.codes.qe.QuantumEspresso;
import org.berrywatch.crystal.Units;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.KMesh;
import org.berrywatch.inputs.Deck;
import org.berrywatch.io.Listing;
import org.berrywatch.io.Numbers;
import org.berrywatch.linalg.ComplexMatrix;
import org.berrywatch.linalg.Kernel;
import org.berrywatch.report.ChainReport;
import org.berrywatch.report.PlainText;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.testing.Matrices;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The method's identities, on real runs whose files are rewritten. */
class MethodTest {
  @TempDir Path folder;

  /** Gives each k-point's Miller indices and bands to a change that works in place. */
  private static void rewriteStates(Path run, BiConsumer<int[], double[][]> change)
      throws IOException {
    for (String name :
        Listing.names(Fixtures.save(run)).stream().filter(n -> n.startsWith("wfc")).toList()) {
      Path file = Fixtures.save(run).resolve(name);
      ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(file)).order(ByteOrder.LITTLE_ENDIAN);
      int waves = bytes.getInt(60);
      int[] miller = new int[3 * waves];
      bytes.position(160).asIntBuffer().get(miller);
      double[][] bands = new double[8][2 * waves];
      IntFunction<DoubleBuffer> record =
          n -> bytes.position(168 + 12 * waves + n * (16 * waves + 8)).asDoubleBuffer();
      IntStream.range(0, bands.length).forEach(n -> record.apply(n).get(bands[n]));
      change.accept(miller, bands);
      IntStream.range(0, bands.length).forEach(n -> record.apply(n).put(bands[n]));
      Files.write(file, bytes.array());
    }
  }

  /** Moves a full-mesh run rigidly and shuffles its atoms. */
  private static void move(Path run, Random random) throws IOException {
    Vector3 shift = Matrices.vector(random);
    // These three would still show the run as it was.
    Files.delete(run.resolve("scf.in"));
    Files.delete(Fixtures.save(run).resolve("charge-density.dat"));
    Fixtures.edit(run.resolve("scf.out"), text -> text.replace("site n.", ""));
    Vector3 inBohr =
        new QuantumEspresso()
            .read(Fixtures.save(run))
            .structure()
            .lattice()
            .cartesian(shift)
            .times(1 / Units.BOHR);
    Fixtures.edit(
        Fixtures.save(run).resolve("data-file-schema.xml"),
        xml ->
            Pattern.compile("(?s)<atomic_positions>(.*?)</atomic_positions>")
                .matcher(xml)
                .replaceAll(
                    block -> {
                      var atoms =
                          new ArrayList<>(
                              Pattern.compile("(<atom [^>]*>)([^<]*)")
                                  .matcher(block.group(1))
                                  .results()
                                  .map(
                                      atom ->
                                          atom.group(1)
                                              + Deck.row(
                                                  Vector3.from(Numbers.all(atom.group(2)), 0)
                                                      .plus(inBohr))
                                              + "</atom>")
                                  .toList());
                      Collections.shuffle(atoms, random);
                      return "<atomic_positions>" + String.join("", atoms) + "</atomic_positions>";
                    }));
    rewriteStates(
        run,
        (miller, bands) -> {
          for (int g = 0; g < miller.length / 3; g++) {
            double angle =
                -2
                    * Math.PI
                    * new Vector3(miller[3 * g], miller[3 * g + 1], miller[3 * g + 2]).dot(shift);
            for (double[] band : bands) {
              System.arraycopy(
                  new ComplexMatrix(1, 1, Arrays.copyOfRange(band, 2 * g, 2 * g + 2))
                      .times(Math.cos(angle), Math.sin(angle))
                      .data(),
                  0,
                  band,
                  2 * g,
                  2);
            }
          }
        });
  }

  private static Vector3 extrapolated(Object... args) throws IOException {
    return Vector3.of(Cli.compute(args).polarization().extrapolated().cartesian()::get);
  }

  /**
   * The full mesh needs every triangle, and the reduced one leaves out all that symmetry cancels.
   */
  @Test
  void symmetrySavesTrianglesAndChangesNothing() throws IOException {
    Vector3 full = extrapolated(Fixtures.of("aln-full"));
    assertSame(extrapolated(Fixtures.of("aln-reduced")), full, 1e-3);
    assertThat(Math.abs(full.z() - Fixtures.ALN)).isGreaterThan(0.05);
    assertThat(
            Cli.compute("--no-extrapolate", Fixtures.of("aln-full")).polarization().extrapolated())
        .isNull();
  }

  private static void assertSame(Vector3 found, Vector3 expected, double tolerance) {
    assertThat(found.minus(expected).norm())
        .as("%s against %s", found, expected)
        .isLessThan(tolerance);
  }

  /**
   * The two spinor values are those of the same decks run with nosym and noinv on the same FFT
   * grid.
   */
  @ParameterizedTest
  @CsvSource({
    "aln-full, 132.8508",
    "aln-reduced, 132.8508",
    "aln-spinor, 134.3796",
    "methylene-noncollinear, 1.7934",
    "methylene, 2.2151",
    "water-gamma, 4.0317",
    "water-one-point, 4.0317"
  })
  void reducedAndFullRunsAgree(String chain, double expected) throws IOException {
    assertSame(Cli.polarization(Fixtures.of(chain)), new Vector3(0, 0, expected), 1e-3);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void mixingTheOccupiedBandsChangesNothing(int seed) throws IOException {
    var random = new Random(seed);
    Fixtures.copy("aln-full", folder);
    for (String run : List.of("nonpolar", "polar")) {
      rewriteStates(
          folder.resolve(run),
          (miller, bands) -> {
            ComplexMatrix mixed =
                Kernel.portable()
                    .multiply(
                        Matrices.unitary(8, random),
                        new ComplexMatrix(
                            8,
                            miller.length / 3,
                            Arrays.stream(bands).flatMapToDouble(Arrays::stream).toArray()));
            Arrays.setAll(bands, n -> mixed.rowRange(n, 1).data());
          });
    }
    assertSame(Cli.polarization(folder), Cli.polarization(Fixtures.of("aln-full")), 1e-9);
    assertSame(extrapolated(folder), extrapolated(Fixtures.of("aln-full")), 1e-9);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void originAndAtomOrderChangeNothing(int seed) throws IOException {
    var random = new Random(seed);
    Fixtures.copy("aln-full", folder);
    move(folder.resolve("nonpolar"), random);
    move(folder.resolve("polar"), random);
    assertSame(Cli.polarization(folder), Cli.polarization(Fixtures.of("aln-full")), 1e-3);
    assertSame(extrapolated(folder), extrapolated(Fixtures.of("aln-full")), 1e-3);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void aRigidShiftGivesZero(int seed) throws IOException {
    move(Fixtures.copy("aln-full/polar", folder), new Random(seed));
    assertSame(Cli.polarization(Fixtures.of("aln-full/polar"), folder), Vector3.ZERO, 1e-3);
  }

  @Test
  void reversingAChainNegatesIt() throws IOException {
    Path chain = Fixtures.of("methylene");
    assertSame(
        Cli.polarization(chain.resolve("polar"), chain.resolve("nonpolar")).times(-1),
        Cli.polarization(chain),
        1e-9);
  }

  @Test
  void alignmentOnlyChoosesTheBranch() throws IOException {
    assertSame(
        Cli.polarization("--no-align", Fixtures.of("methylene")),
        Cli.polarization(Fixtures.of("methylene")),
        1e-6);
  }

  @ParameterizedTest
  @ValueSource(strings = {"--portable", "--threads=3", "--memory=192m"})
  void kernelThreadsAndMemoryChangeNothing(String option) throws IOException {
    assertSame(
        Cli.polarization(option, Fixtures.of("demo/aln-switch")),
        Cli.polarization(Fixtures.of("demo/aln-switch")),
        1e-9);
  }

  @Test
  void theFallbackSaysSo() throws IOException {
    assertThat(Cli.codes(Cli.compute("--portable", Fixtures.of("water-gamma")).findings()))
        .contains("slow-kernel");
  }

  @Test
  void tooSmallABudgetIsRefusedWithTheSizeThatIsNeeded() {
    Cli refused = Cli.run("compute", "--memory", "20m", Fixtures.of("aln-full"));
    assertThat(refused.exitCode()).isEqualTo(2);
    assertThat(
            Cli.run(
                    "compute",
                    "--memory",
                    refused.err().replaceFirst("(?s).*at least --memory (\\d+m).*", "$1"),
                    Fixtures.of("aln-full"))
                .exitCode())
        .isZero();
  }

  @Test
  void anUnstableNumberIsWithheld() throws IOException {
    Object[] ends = {Fixtures.of("demo/aln-switch/nonpolar"), Fixtures.of("demo/aln-switch/polar")};
    ChainResult result = Cli.compute(ends);
    assertThat(result.polarization()).isNull();
    assertThat(result.errors())
        .singleElement()
        .satisfies(
            f ->
                assertThat(f.remedy())
                    .startsWith("Add 2 interpolated structures between nonpolar and polar"));
    String number = PlainText.fixed(result.untrustedPolarization().magnitude(), 1).substring(0, 4);
    assertThat(PlainText.of(result) + ChainReport.html(result)).doesNotContain(number);
  }

  @Test
  void eachFindingNamesTheRemedyOfItsWeakerLink() throws IOException {
    ChainResult result =
        Cli.compute("--min-singular-value=0.71", "--max-eigenphase=0.7", Fixtures.of("demo/aln"));
    assertThat(Cli.codes(result.errors())).containsExactly("low-overlap-along-k");
    assertThat(result.errors())
        .filteredOn(f -> f.code() == Finding.Code.LOW_OVERLAP_ALONG_K)
        .allSatisfy(
            f -> assertThat(f.remedy()).contains("denser along", "More structures will not help"));
    ChainResult across =
        Cli.compute(
            "--max-eigenphase=1.9",
            Fixtures.of("demo/aln-switch/nonpolar"),
            Fixtures.of("demo/aln-switch/polar"));
    assertThat(across.errors())
        .singleElement()
        .satisfies(f -> assertThat(f.remedy()).startsWith("Add 2").contains("eigenphase-near-pi"));
  }

  @Test
  void singlePrecisionGivesTheDoubleValueWithAnyKernelThreadsAndMemory() throws IOException {
    var crystal = new GaussianCrystal(8, 5000, new KMesh(3, 3, 2, Vector3.ZERO), 2, 7);
    for (SyntheticRuns.Format format :
        List.of(SyntheticRuns.Format.WAVECAR, SyntheticRuns.Format.WAVECAR_DOUBLE)) {
      new SyntheticRuns(crystal, format).writeTo(folder.resolve(format.name()));
    }
    Vector3 expected = extrapolated(folder.resolve("WAVECAR_DOUBLE"));
    for (String option : List.of("--threads=3", "--memory=190m", "--portable")) {
      assertSame(extrapolated(option, folder.resolve("WAVECAR")), expected, 1e-4);
    }
  }

  /** The larger one keeps its links on disk. */
  @ParameterizedTest
  @CsvSource({"PW, 8, 3", "WAVECAR, 8, 3", "WAVECAR_DOUBLE, 1, 2", "PW, 27, 5"})
  void displacedWannierCentresGiveTheirExactPolarization(
      SyntheticRuns.Format format, int bands, int mesh) throws IOException {
    var crystal =
        new GaussianCrystal(
            bands, bands == 1 ? 400 : 165 * bands, new KMesh(mesh, mesh, mesh, Vector3.ZERO), 2, 7);
    new SyntheticRuns(crystal, format).writeTo(folder);
    assertSame(Cli.polarization(folder), new Vector3(0, 0, crystal.polarization()), 1e-2);
  }
}
