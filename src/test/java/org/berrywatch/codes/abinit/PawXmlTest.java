package org.berrywatch.codes.abinit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Units;
import org.berrywatch.dft.Augmentation;
import org.berrywatch.dft.Harmonics;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.testing.Mutations;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A made-up data set of Gaussians, whose integrals are known in closed form. */
class PawXmlTest {
  private static final int POINTS = 600;
  private static final Map<String, IntToDoubleFunction> GRIDS =
      Map.of(
          "r=a*(exp(d*i)-1)", i -> 0.01 * Math.expm1(0.011 * i),
          "r=a*exp(d*i)", i -> 0.01 * Math.exp(0.011 * i),
          "r=d*i", i -> 0.011 * i,
          "r=a*i/(n-i)", i -> 2.0 * i / (800 - i),
          "r=a*i/(1-b*i)", i -> 0.01 * i / (1 - 0.0005 * i));

  @TempDir Path folder;

  private Path dataSet(String grid) throws IOException {
    return Fixtures.write(
        folder.resolve("made-up.xml"),
        """
        <paw_dataset>
        <paw_radius rc="5"/>
        <valence_states><state l="0" rc="4" id=" s1"/></valence_states>
        <radial_grid eq="%s" a="%s" b="0.0005" d="0.011" n="800" istart="0" iend="599" id="g"/>
        <ae_partial_wave state="s1" grid="g">%s</ae_partial_wave>
        <pseudo_partial_wave state="s1" grid="g">%s</pseudo_partial_wave>
        <projector_function state="s1" grid="g">%s</projector_function>
        </paw_dataset>
        """
            .formatted(
                grid,
                grid.contains("n-i") ? "2" : "0.01",
                gaussian(grid, 2, 0.5),
                gaussian(grid, 1, 0.5),
                gaussian(grid, 1, 1)));
  }

  private static String gaussian(String grid, double height, double exponent) {
    return IntStream.range(0, POINTS)
        .mapToDouble(GRIDS.get(grid))
        .mapToObj(r -> String.valueOf(height * Math.exp(-exponent * r * r)))
        .collect(Collectors.joining(" "));
  }

  /** Reads the file as the data set of both atoms of AlAs. */
  private static Augmentation read(Optional<Path> file, boolean wanted) throws IOException {
    WfkHeader h = WfkFile.headerOf(Fixtures.of("abinit-alas/nonpolar/scfo_WFK"));
    var paw =
        new WfkHeader(
            h.version(),
            h.cell(),
            h.positions(),
            h.types(),
            h.species(),
            h.operations(),
            h.points(),
            h.channels(),
            new WfkHeader.Method(1, true, h.cutoff(), 8),
            h.cutoff(),
            h.energy());
    return PawXml.source(paw, paw.structure(), type -> file).read(wanted, new HashMap<>());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"r=a*(exp(d*i)-1)", "r=a*exp(d*i)", "r=d*i", "r=a*i/(n-i)", "r=a*i/(1-b*i)"})
  void everyKindOfGridGivesTheIntegralsOfAGaussian(String grid) throws IOException {
    var spheres = (Augmentation.Spheres) read(Optional.of(dataSet(grid)), true);
    Augmentation.Dataset data = spheres.byLabel().get("As");
    double q = 2;
    assertThat(data.projectors().get(0).at(q / Units.BOHR))
        .isCloseTo(Math.pow(Math.PI * Units.BOHR, 1.5) * Math.exp(-q * q / 4), within(1e-4));
    assertThat(Harmonics.dot(data.weights(), data.charge().of(0, 0, 0)))
        .isCloseTo(3 * Math.sqrt(Math.PI) / 4, within(1e-4));
  }

  @ParameterizedTest
  @CsvSource({
    "r=d*i, r=i*i, its grid is r=i*i",
    "valence_states, other_states, lacks valence_states",
    "<pseudo_partial_wave state=\"s1, <pseudo_partial_wave state=\"s2, lacks its"
        + " pseudo_partial_wave"
  })
  void aFaultInADataSetIsNamed(String from, String to, String words) throws IOException {
    Path file = dataSet("r=d*i");
    Fixtures.edit(file, text -> text.replace(from, to));
    assertThat(((Augmentation.Unavailable) read(Optional.of(file), true)).reason())
        .contains("is no PAW-XML", words);
  }

  @Test
  void aMissingDataSetMattersOnlyIfItIsWanted() throws IOException {
    assertThat(((Augmentation.Unavailable) read(Optional.empty(), true)).reason())
        .contains("the PAW file of Al", "is not where its output says");
    assertThat(read(Optional.empty(), false)).isEqualTo(Augmentation.DECLINED);
  }

  @Test
  void aDamagedDataSetIsReadOrRefused() throws IOException {
    Path file = dataSet("r=d*i");
    Mutations.each(
        file,
        80,
        () ->
            assertThat(read(Optional.of(file), true))
                .isInstanceOfAny(Augmentation.Spheres.class, Augmentation.Unavailable.class));
  }

  @Test
  void aFileIsKnownByItsMd5Sum() throws IOException {
    // The sum of "abc" is a test vector of RFC 1321.
    assertThat(PawXml.md5(Fixtures.write(folder.resolve("a.xml"), "abc")))
        .isEqualTo("900150983cd24fb0d6963f7d28e17f72");
    assertThat(PawXml.md5(folder)).isEmpty();
  }
}
