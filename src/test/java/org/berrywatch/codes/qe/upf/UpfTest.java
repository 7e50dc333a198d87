package org.berrywatch.codes.qe.upf;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import org.berrywatch.dft.Augmentation;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.testing.Mutations;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One invented ultrasoft potential in two formats. Inside r = 0.25, its Q(r) is 2 + 10 r². */
class UpfTest {
  private static final String VERSION_1 =
      """
      <PP_HEADER>
        0 Version Number
        He Element
        US Ultrasoft pseudopotential
        F Nonlinear Core Correction
        SLA PZ NOGX NOGC Exchange-Correlation functional
        2.0 Z valence
      </PP_HEADER>
      <PP_R> 0.1 0.2 0.3 0.4 0.5 </PP_R>
      <PP_RAB> 0.1 0.1 0.1 0.1 0.1 </PP_RAB>
      <PP_BETA>
        1 0 Beta L
        5
        1 2 3
        1 0
      </PP_BETA>
      <PP_QIJ>
        2 nqf
        <PP_RINNER>
        1 0.25
        </PP_RINNER>
        1 1 0 i j l
        0.5 Q_int
        9 9 0.7 0.3 0
        <PP_QFCOEF>
        2 10
        </PP_QFCOEF>
      </PP_QIJ>
      <PP_RHOATOM> </PP_RHOATOM>
      """;

  private static final String VERSION_2 =
      """
      <UPF version="2.0.1">
      <PP_INFO> Q & A < B </PP_INFO>
      <PP_HEADER element="He" z_valence="2.0" is_ultrasoft="T" number_of_proj="1"/>
      <PP_R> 0.1 0.2 0.3 0.4 0.5 </PP_R>
      <PP_RAB> 0.1 0.1 0.1 0.1 0.1 </PP_RAB>
      <PP_BETA.1 angular_momentum="0"> 1 2 3 1 0 </PP_BETA.1>
      <PP_AUGMENTATION q_with_l="F" nqf="2">
      <PP_QFCOEF> 2 10 </PP_QFCOEF>
      <PP_RINNER> 0.25 </PP_RINNER>
      <PP_QIJ.1.1> 9 9 0.7 0.3 0 </PP_QIJ.1.1>
      </PP_AUGMENTATION>
      </UPF>
      """;

  @TempDir Path folder;

  private Path write(int version) throws IOException {
    return Fixtures.write(folder.resolve(version + ".upf"), version == 1 ? VERSION_1 : VERSION_2);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void thePolynomialReplacesTheChargeInsideItsRadius(int version) throws IOException {
    Upf upf = Upf.read(write(version)).orElseThrow();
    assertThat(upf)
        .extracting(Upf::element, Upf::valence, Upf::augmented)
        .containsExactly("He", 2.0, true);
    Augmentation.Dataset data = upf.dataset(100);
    assertThat(data.charge().of(0, 0, 0))
        .containsExactly(new double[] {0.021, 0.096, 0.7, 0.3, 0}, within(1e-12));
  }

  @Test
  void bothVersionsGiveTheSameProjector() throws IOException {
    assertThat(Upf.read(write(1)).orElseThrow().dataset(100).projectors().get(0).table())
        .isEqualTo(Upf.read(write(2)).orElseThrow().dataset(100).projectors().get(0).table());
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void aFileThatIsCutOffIsWaitedFor(int version) throws IOException {
    Path file = write(version);
    Fixtures.edit(file, text -> text.substring(0, text.length() - 12));
    assertThatThrownBy(() -> Upf.read(file))
        .isInstanceOf(RunProblem.class)
        .hasMessageContaining("ends early");
  }

  @Test
  void anOlderFormatIsPassedOver() throws IOException {
    assertThat(Upf.read(Fixtures.write(folder.resolve("He.vdb"), "7 3 2 1 1 1999\n"))).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void aDamagedFileIsReadOrRefused(int version) throws IOException {
    Path file = write(version);
    Mutations.each(
        file,
        120,
        () ->
            RunProblem.ifReadable(() -> Upf.read(file).orElseThrow().dataset(100))
                .ifPresent(data -> assertThat(data.projectors()).isNotEmpty()));
  }
}
