package org.berrywatch.compute;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.codes.abinit.AbinitFixtures;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.io.Listing;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A file server loses a 4 kB page, which then reads as zeros. berrywatch.pages says how many are
 * tried.
 */
class LostPagesTest {
  private static final int PAGE = 4096;

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"aln-reduced", "aln-spinor", "bn-ultrasoft", "abinit-alas", "abinit8"})
  void noLostPageMovesAStableNumber(String fixture) throws IOException {
    losePages(AbinitFixtures.copyWhole(fixture, folder), fixture, true);
  }

  @ParameterizedTest
  @EnabledIfSystemProperty(named = "berrywatch.samples", matches = ".+")
  @CsvSource({
    "aln-reduced-vasp, true",
    "gan-paw-vasp, true",
    "gan-paw-vasp, false",
    "gan-paw, true",
    "gan-paw, false",
    "aln-reduced-hdf5, true"
  })
  void norDoesOneInTheOutsideSamples(String sample, boolean withPotentials) throws IOException {
    Path chain =
        Fixtures.copy(Path.of(System.getProperty("berrywatch.samples"), "runs", sample), folder);
    for (Path potential : withPotentials ? List.<Path>of() : files(chain, "(?i)POTCAR|.*\\.upf")) {
      Files.delete(potential);
    }
    losePages(chain, sample + (withPotentials ? "" : " without potentials"), withPotentials);
  }

  private static List<Path> files(Path chain, String name) throws IOException {
    try (Stream<Path> all = Files.walk(chain)) {
      return all.filter(file -> Listing.nameOf(file).matches(name)).sorted().toList();
    }
  }

  private static void losePages(Path chain, String name, boolean augment) throws IOException {
    Object[] args = augment ? new Object[] {chain} : new Object[] {"--no-augment", chain};
    Vector3 sound = Vector3.of(Cli.compute(args).polarization().cartesian()::get);
    List<Path> files = files(chain, "wfc.*|WAVECAR|.*_WFK.*");
    var random = new Random(name.hashCode());
    int pages = Integer.getInteger("berrywatch.pages", 8);
    int refused = 0;
    double worst = 0;
    for (int trial = 0; trial < pages; trial++) {
      Path file = files.get(random.nextInt(files.size()));
      byte[] whole = Files.readAllBytes(file);
      byte[] damaged = whole.clone();
      int start = PAGE * random.nextInt((whole.length + PAGE - 1) / PAGE);
      Arrays.fill(damaged, start, Math.min(whole.length, start + PAGE), (byte) 0);
      Files.write(file, damaged);
      ChainResult.Polarization p = Cli.compute(args).polarization();
      Files.write(file, whole);
      double off = p == null ? 0 : Vector3.of(p.cartesian()::get).minus(sound).norm();
      assertThat(off).as("byte %d of %s", start, file).isLessThan(0.05);
      refused += p == null ? 1 : 0;
      worst = Math.max(worst, off);
    }
    System.out.printf(
        "%s: %d of %d lost pages refused; the others moved P by at most %.2g%n",
        name, refused, pages, worst);
  }
}
