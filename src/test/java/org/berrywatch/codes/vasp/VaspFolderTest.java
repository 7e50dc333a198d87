package org.berrywatch.codes.vasp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.berrywatch.bench.GaussianCrystal;
import org.berrywatch.bench.SyntheticRuns;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.KMesh;
import org.berrywatch.io.BinaryFile;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VaspFolderTest {
  private static final GaussianCrystal CRYSTAL =
      new GaussianCrystal(1, 400, new KMesh(2, 2, 2, Vector3.ZERO), 2, 1);

  @TempDir Path folder;
  private Path polar;

  @BeforeEach
  void writeChain() throws IOException {
    new SyntheticRuns(CRYSTAL, SyntheticRuns.Format.WAVECAR).writeTo(folder);
    polar = folder.resolve("polar");
  }

  private void compress(String name, String format, String target) throws IOException {
    try (OutputStream out =
        new CompressorStreamFactory()
            .createCompressorOutputStream(format, Files.newOutputStream(polar.resolve(target)))) {
      Files.copy(polar.resolve(name), out);
    }
  }

  private void assertRight() throws IOException {
    assertThat(Cli.polarization(folder).z()).isCloseTo(CRYSTAL.polarization(), within(0.01));
  }

  private void assertRefused(String code, String word) throws IOException {
    assertThat(Cli.compute(folder).errors())
        .singleElement()
        .satisfies(
            f ->
                assertThat(f.code() + " " + f.message() + f.remedy())
                    .startsWith(code)
                    .contains(word));
  }

  @ParameterizedTest
  @CsvSource({"gz, .gz", "bzip2, .bz2", "xz, .xz", "gz, .relax2.gz"})
  void compressedRunsGiveTheSameResult(String format, String ending) throws IOException {
    String before = Cli.compute(folder).runs().get(1).fingerprint();
    for (String name : List.of("WAVECAR", "vasprun.xml")) {
      compress(name, format, name + ending);
      Files.delete(polar.resolve(name));
    }
    Files.writeString(polar.resolve("vasprun.xml.relax1"), "<modeling>");
    assertRight();
    assertThat(Cli.compute(folder).runs().get(1).fingerprint()).isEqualTo(before);
  }

  @ParameterizedTest
  @CsvSource({"vasprun.xml.gz", "vasprun.xml.relax1.gz"})
  void aLaterRunUnderAnEarlierStepsNameIsRefused(String name) throws IOException {
    Path xml = polar.resolve("vasprun.xml");
    var old = FileTime.from(Instant.now().minus(Duration.ofDays(2)));
    compress("vasprun.xml", "gz", name);
    Files.setLastModifiedTime(xml, old);
    assertRight();
    Fixtures.edit(xml, text -> text.replace("<generator>", " <generator>"));
    assertRight();
    Files.setLastModifiedTime(xml, old);
    assertRefused("ambiguous-chain", name);
  }

  @Test
  void aPlainFileWinsOverItsHalfWrittenCopy() throws IOException {
    compress("WAVECAR", "gz", "WAVECAR.gz");
    Fixtures.edit(polar.resolve("WAVECAR.gz"), text -> text.substring(0, text.length() / 2));
    assertRight();
    Files.delete(polar.resolve("WAVECAR"));
    assertRefused("incomplete", "WAVECAR.gz");
  }

  @Test
  void aLongFileIsReadAShortOneAwaitedAndAnEmptyOneRefused() throws IOException {
    Fixtures.edit(polar.resolve("WAVECAR"), text -> text + "left over".repeat(100));
    assertRight();
    Fixtures.edit(polar.resolve("WAVECAR"), text -> text.substring(0, text.length() - 901));
    assertRefused("incomplete", "bytes");
    Fixtures.edit(polar.resolve("WAVECAR"), text -> "");
    assertRefused("no-wavefunctions", "LWAVE");
  }

  @Test
  void aWavecarOfAnEarlierRunIsNoticedByItsEigenvalues() throws IOException {
    Fixtures.edit(
        polar.resolve("vasprun.xml"),
        text ->
            text.replace(
                "</calculation>",
                "<eigenvalues><array><set><set><set><r>0.01"
                    + " 1</r></set></set></set></array></eigenvalues></calculation>"));
    assertRefused("no-wavefunctions", "eigenvalues differ");
  }

  @Test
  void runningOutOfStepsIsUnconvergedWhateverOutcarClaims() throws IOException {
    String outcar =
        "   NELM   =  2;\n"
            + "   EDIFF  = 0.1E-05\n"
            + "--- Iteration 1( 2) ---\n"
            + " total energy-change (2. order) :-0.48E-02 (-0.1E-02)\n"
            + " aborting loop because EDIFF is reached\n";
    Files.writeString(polar.resolve("OUTCAR"), outcar);
    assertRefused("incomplete", "timing block");
    Files.writeString(polar.resolve("OUTCAR"), outcar + Outcar.TIMING);
    assertRefused("unconverged", "NELM");
    Files.writeString(polar.resolve("OUTCAR"), outcar.replace("E-02", "E-07") + Outcar.TIMING);
    assertRight();
    Files.writeString(
        polar.resolve("OUTCAR"),
        outcar.replace("E-02", "E-07") + " soft stop encountered!\n" + Outcar.TIMING);
    assertRefused("unconverged", "STOPCAR");
  }

  /** The file is sparse: only its second k-point's records lie past 4 GB. */
  @Test
  void offsetsPastFourGigabytesAreExact() throws IOException {
    long length = 600_000_000L;
    Path file = folder.resolve("big");
    try (FileChannel out =
        FileChannel.open(
            file,
            StandardOpenOption.CREATE_NEW,
            StandardOpenOption.WRITE,
            StandardOpenOption.SPARSE)) {
      double[][] records = {
        {length, 1, 53310}, {2, 5, 100, 3, 0, 0, 0, 3, 0, 0, 0, 3}, {7}, {9, 0.5}, {1}
      };
      long[] places = {0, length, 2 * length, 8 * length, 14 * length};
      for (int i = 0; i < places.length; i++) {
        ByteBuffer bytes =
            ByteBuffer.allocate(8 * records[i].length).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asDoubleBuffer().put(records[i]);
        out.write(bytes, places[i]);
      }
    }
    try (BinaryFile in = BinaryFile.open(file)) {
      WaveIndex.Block block = WaveIndex.ofWavecar(file, in).blocks().get(0).get(1);
      assertThat(List.of(block.stored(), block.k().x(), block.firstBand()))
          .containsExactly(9, 0.5, 9 * length);
    }
  }

  @Test
  void aVectorOnTheCutoffSphereFollowsTheStoredCount() {
    var k = new Vector3(0.1312345, 0.2176543, 0.3791827);
    var wide = new PlaneWaveSphere(CRYSTAL.lattice(), 200, k);
    double onSphere = wide.energy(wide.whole(), 20);
    var sphere = new PlaneWaveSphere(CRYSTAL.lattice(), onSphere * (1 + 1e-7), k);
    int count = sphere.whole().length / 3;
    assertThat(sphere.miller(PlaneWaveSphere.Part.WHOLE, count - 1))
        .isEqualTo(new PlaneWaveSphere(CRYSTAL.lattice(), onSphere * (1 - 1e-7), k).whole());
    assertThatThrownBy(() -> sphere.miller(PlaneWaveSphere.Part.WHOLE, count + 1))
        .hasMessageContaining("plane waves");
  }

  @Test
  void anUnusablePotcarIsNeverQuoted() throws IOException {
    for (String run : List.of("nonpolar", "polar")) {
      Files.writeString(
          folder.resolve(run).resolve("POTCAR"), "invented He\nSECRET\nEnd of Dataset\n");
    }
    assertThat(Cli.run("compute", "--json", folder).out())
        .contains("no-augmentation", "POTCAR", "orthonormal as they are")
        .doesNotContain("SECRET");
  }
}
