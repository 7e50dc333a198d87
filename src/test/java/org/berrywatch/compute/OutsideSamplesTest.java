package org.berrywatch.compute;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.berrywatch.codes.qe.QuantumEspresso;
import org.berrywatch.crystal.Structure;
import org.berrywatch.io.Json;
import org.berrywatch.plan.Decks;
import org.berrywatch.plan.Planner;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.testing.Mutations;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Runs with pseudopotential files and pairs of structures, from the folder that the property
 * berrywatch.samples names.
 */
@EnabledIfSystemProperty(named = "berrywatch.samples", matches = ".+")
class OutsideSamplesTest {
  private final Path samples = Path.of(System.getProperty("berrywatch.samples"));

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"BaTiO3_P4mm, 0", "KNbO3_P4mm, 0", "PbTiO3_P4mm, 1", "LiNbO3_R3c, 4"})
  void thePapersCountsOfIntermediates(String pair, int count) throws IOException {
    Path poscars = samples.resolve("structures/poscars").resolve(pair);
    Cli planned =
        Cli.run(
            "plan",
            poscars.resolve("POSCAR_nonpolar"),
            poscars.resolve("POSCAR_polar"),
            "--keep-order",
            "--json",
            "--out",
            folder);
    assertThat(Json.parse(planned.out(), Planner.Summary.class).interpolations()).isEqualTo(count);
  }

  @Test
  void anUltrasoftChainWithMeaninglessNames() throws IOException {
    Map.of("nonpolar", "q7", "interp_1", "zz", "polar", "a1")
        .forEach(
            (run, name) ->
                Fixtures.copy(
                    samples.resolve("runs/pbtio3-ultrasoft").resolve(run), folder.resolve(name)));
    assertThat(
            Cli.polarization(folder)
                .minus(Cli.polarization(samples.resolve("runs/pbtio3-ultrasoft")))
                .norm())
        .isLessThan(1e-9);
  }

  @Test
  void theSelfCheckCatchesAnotherPseudopotential() throws IOException {
    Path save =
        Fixtures.save(Fixtures.copy(samples.resolve("runs/gan-paw"), folder).resolve("polar"));
    Fixtures.edit(
        save.resolve("N.pbe-n-kjpaw_psl.1.0.0.UPF"),
        text -> text.replace("PP_QIJL.1.1.0", "PP_UNUSED"));
    // With its output, the run would know the file by its sum and take the other runs' data.
    Fixtures.edit(folder.resolve("polar/scf.out"), text -> text.replace("MD5 check sum", ""));
    Cli.assertRefused(folder, "no-wavefunctions", "Run polar", "from orthonormal");
  }

  @Test
  void aPwSevenRunIsRead() throws IOException {
    Path save = Fixtures.copy(samples.resolve("qe7-sample"), folder.resolve("x.save"));
    assertThat(new QuantumEspresso().outline(save).settings()).contains("5×5×5 shifted");
    assertThatThrownBy(() -> new QuantumEspresso().read(save))
        .hasMessageContaining("wfc2.dat is missing");
  }

  @ParameterizedTest
  @CsvSource({
    "aln-reduced-hdf5, polar/out/scf.save/wfc2.hdf5, 60",
    "pbtio3-ultrasoft, polar/out/scf.save/O.pz-van_ak.UPF, 12",
    "gan-paw-vasp, polar/POTCAR, 12"
  })
  void damageNeverCrashes(String chain, String file, int trials) throws IOException {
    Fixtures.copy(samples.resolve("runs").resolve(chain), folder);
    Mutations.each(
        folder.resolve(file),
        trials,
        () ->
            assertThat(Cli.compute(folder).findings())
                .allSatisfy(f -> assertThat(f.remedy()).isNotBlank()));
  }

  @Test
  void cifsFromDatabasesAreRead() throws IOException {
    Path cifs = samples.resolve("structures/cif");
    JsonNode expected = new ObjectMapper().readTree(cifs.resolve("expected.json").toFile());
    assertThat(expected).hasSize(8);
    for (Map.Entry<String, JsonNode> cif : expected.properties()) {
      Supplier<Structure> read =
          () ->
              new Decks(Optional.empty(), Optional.empty(), false)
                  .of(List.of(cifs.resolve(cif.getKey())))
                  .polar()
                  .structure();
      if (cif.getValue().has("refused")) {
        assertThatThrownBy(read::get).hasMessageContaining(cif.getValue().get("refused").asText());
        continue;
      }
      assertThat(read.get().lattice().volume())
          .as(cif.getKey())
          .isCloseTo(cif.getValue().get("volume").asDouble(), within(0.01));
      Map<String, Integer> atoms =
          read.get().elements().stream()
              .collect(Collectors.toMap(element -> element, element -> 1, Integer::sum));
      assertThat(new ObjectMapper().<JsonNode>valueToTree(atoms))
          .as(cif.getKey())
          .isEqualTo(cif.getValue().get("atoms"));
    }
  }

  @Test
  void damagedPawXmlIsKnownByItsSum() throws IOException {
    Path chain =
        Fixtures.copy(samples.resolve("abinit/runs/water-paw"), folder.resolve("runs/water"));
    Path pseudo = Fixtures.copy(samples.resolve("abinit/pseudo"), folder.resolve("pseudo"));
    assertThat(Cli.compute(chain).provenance().augmented()).isTrue();
    Mutations.each(
        pseudo.resolve("O.xml"),
        4,
        () -> assertThat(Cli.codes(Cli.compute(chain).findings())).contains("no-augmentation"));
  }

  /**
   * pymatgen's Polarization gives 46.289 for BaTiO3, and the author of the ZrO2 path has −130.87.
   */
  @Test
  void realVaspChainsGiveTheirKnownValues() throws IOException {
    assertThat(Cli.polarization(samples.resolve("faults/samples/bto-lcalcpol")).z())
        .isCloseTo(46.289, within(0.01));
    Path zirconia = samples.resolve("faults/samples/zro2-lcalcpol");
    assertThat(Cli.polarization(zirconia).z()).isCloseTo(-130.87, within(0.02));
    assertThat(Cli.codes(Cli.compute(zirconia.resolve("00"), zirconia.resolve("20")).errors()))
        .containsExactly("uncertain-branch");
  }

  @Test
  void aWorkflowWaitsForTheBerryStepThatItLacks() throws IOException {
    Fixtures.copy(samples.resolve("faults/samples/bto-lcalcpol"), folder);
    Fixtures.delete(folder.resolve("interpolation_3_polarization"));
    Cli.assertRefused(folder, "incomplete", "interpolation_3", "Berry phase");
  }
}
