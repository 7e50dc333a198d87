package org.berrywatch;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.testing.Recording;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Holds what the commands print and write against src/test/recorded. It knows the program only by
 * its command line, so that no rearrangement of the code gives a reason to change it.
 */
class RecordedOutputsTest {
  /** Results quote the times of their files, and a checkout gives those any value and order. */
  private static final FileTime WRITTEN = FileTime.from(Instant.parse("2024-01-01T00:00:00Z"));

  @TempDir static Path temporary;
  private static Path root;

  private Recording recording;

  @BeforeAll
  static void copyTheInputs() throws IOException {
    // A chain of scattered runs is named after the folder that holds them all.
    root = temporary.toRealPath().resolve("root");
    // The fixtures name folders of potentials above themselves, which must stay inside the root.
    Fixtures.copy(Fixtures.of(""), root.resolve("runs"));
    Fixtures.copy(Fixtures.of("demo/"), root.resolve("demo"));
    Fixtures.copy(Path.of("examples"), root.resolve("examples"));
    Fixtures.copy(Recording.FOLDER.resolve("given"), root.resolve("given"));
    Fixtures.copy("phases-born/moved", root.resolve("mixed/foreign"));
    Fixtures.copy("phases-born/foreign", root.resolve("mixed/foreign"));
    Fixtures.copy("phases-born/moved", root.resolve("mixed/shifted"));
    Fixtures.copy("phases-born/shifted", root.resolve("mixed/shifted"));
    for (String name : List.of("LaFeO3.cif", "antiferro.mcif", "FeO.vasp", "sheet.vasp")) {
      Fixtures.write(
          root.resolve("inbox/" + name), Files.readString(root.resolve("given/" + name)));
    }
    // Neither the machine's potentials nor the user's own settings may show in the output.
    Fixtures.edit(
        root.resolve("examples/settings.in"),
        text -> text.replace("/usr/share/espresso/pseudo", "../upf"));
    Fixtures.write(root.resolve("settings.yaml"), "settle: 0s\n");
    writePotentials();
    // No fixture is VASP's, so a synthetic chain stands in.
    Cli written =
        Cli.run(
            "bench",
            "--write=" + root.resolve("vasp"),
            "--format=WAVECAR_DOUBLE",
            "--bands=2",
            "--plane-waves=1280",
            "--mesh=2x2x2");
    assertThat(written.exitCode()).as(written.err()).isZero();
    try (Stream<Path> paths = Files.walk(root)) {
      for (Path path : paths.toList()) {
        Files.setLastModifiedTime(path, WRITTEN);
      }
    }
  }

  /** Planning reads only the head of a potential. */
  private static void writePotentials() throws IOException {
    for (String potential :
        List.of(
            "Mg.pz-n-vbc.UPF 2",
            "Pb.pz-d-van.UPF 14",
            "Ti.pz-sp-van_ak.UPF 12",
            "O.pz-van_ak.UPF 6",
            "La.upf 11",
            "Fe.upf 16",
            "Sn.upf 4",
            "S.upf 6")) {
      String[] nameAndValence = potential.split(" ");
      String element = potential.substring(0, potential.indexOf('.'));
      Fixtures.write(
          root.resolve("upf/" + nameAndValence[0]),
          """
          <UPF version="2.0.1">
          <PP_HEADER element="%s" z_valence="%s" is_ultrasoft="F" is_paw="F" has_so="F"/>
          </UPF>
          """
              .formatted(element, nameAndValence[1]));
      Fixtures.write(
          root.resolve("paw/" + element + "/POTCAR"),
          " MADE_UP %s 2020\n %s.0\n End of Dataset\n".formatted(element, nameAndValence[1]));
    }
    Fixtures.write(
        root.resolve("paw/Fe_pv/POTCAR"), " MADE_UP Fe_pv 2020\n 14.0\n End of Dataset\n");
  }

  @BeforeEach
  void startRecording() {
    recording = new Recording(root);
  }

  /** Records a command, in which ./ is the root, and all that it writes below ./out. */
  private void run(String command) throws IOException {
    Path out = Files.createDirectories(root.resolve("out"));
    Cli done =
        Cli.run(
            Arrays.stream(command.strip().split(" +"))
                .map(word -> word.startsWith("./") ? root.resolve(word.substring(2)) : word)
                .toArray());
    recording.add("berrywatch " + command.strip() + " (exit " + done.exitCode() + ")", done.out());
    if (!done.err().isEmpty()) {
      recording.add("standard error", done.err());
    }
    recording.addFiles(out);
    Fixtures.delete(out);
  }

  static List<String> chains() throws IOException {
    try (Stream<Path> fixtures = Files.list(root.resolve("runs"));
        Stream<Path> demos = Files.list(root.resolve("demo"))) {
      return Stream.concat(fixtures, demos)
          .filter(Files::isDirectory)
          .map(chain -> root.relativize(chain).toString())
          .sorted()
          .toList();
    }
  }

  @ParameterizedTest
  @MethodSource("chains")
  void everyFixtureIsScannedComputedAndPlannedFrom(String chain) throws IOException {
    run("scan ./" + chain + " --config ./settings.yaml");
    run("compute ./" + chain + " --csv ./out/path.csv");
    run("compute ./" + chain + " --json");
    String polar = Files.exists(root.resolve(chain + "/polar")) ? chain + "/polar" : chain;
    String nonpolar = chain + "/nonpolar";
    String ends = Files.exists(root.resolve(nonpolar)) ? nonpolar + " ./" + polar : polar;
    run("plan ./" + ends + " --out ./out");
    recording.assertMatches(chain.replace("runs/", "fixtures/"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          zincblende-bands|./runs/zincblende/nonpolar ./runs/zincblende/bands
          zincblende-damped|./runs/zincblende/nonpolar ./runs/zincblende/damped
          zincblende-hubbard|./runs/zincblende/nonpolar ./runs/zincblende/hubbard
          zincblende-hybrid|./runs/zincblende/nonpolar ./runs/zincblende/hybrid
          zincblende-hybrid-cut|./runs/zincblende/nonpolar ./runs/zincblende/hybrid-cut
          zincblende-nudged|./runs/zincblende/nonpolar ./runs/zincblende/nudged
          zincblende-switched|./runs/zincblende/opposite ./runs/zincblende/polar
          abinit-hdf5|./runs/abinit-alas/nonpolar ./runs/abinit-alas-hdf5
          abinit-one-channel|./runs/abinit-antiferro/scfo_DS1_WFK ./runs/abinit-antiferro/scfo_DS2_WFK
          abinit-two-channels|./runs/abinit-antiferro/scfo_DS3_WFK ./runs/abinit-antiferro/scfo_DS4_WFK
          vasp-synthetic|./vasp
          born-charge|./runs/phases-born/rest ./runs/phases-born/moved
          born-foreign|./runs/phases-born/rest ./mixed/foreign
          born-shifted|./runs/phases-born/rest ./mixed/shifted
          metal|./runs/magnesium/polar ./runs/magnesium/polar
          relaxation-cut|./runs/aln-reduced/nonpolar ./runs/aln-relax-cut/polar
          two-crystals|./runs/aln-reduced/nonpolar ./runs/bn-ultrasoft/polar
          opposite-aln|--from-opposite ./runs/aln-reduced/polar
          opposite-noncollinear|--from-opposite ./runs/hydrogen-antiferro-noncollinear/polar
          method-phases|--method phases ./runs/aln-lberry
          no-align|--no-align --no-extrapolate ./runs/aln-reduced
          no-augment|--no-augment ./runs/bn-ultrasoft
          portable|--portable ./runs/aln-reduced
          strict|--min-singular-value 0.7 --max-eigenphase 0.5 ./runs/aln-reduced
          """)
  void runsAndOptionsThatAFolderAloneDoesNotReach(String name, String arguments)
      throws IOException {
    run("compute " + arguments + " --csv ./out/path.csv");
    run("compute " + arguments + " --json");
    recording.assertMatches("compute/" + name);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          stable|./demo/aln
          unstable|./demo/aln-switch/nonpolar ./demo/aln-switch/polar
          spin|./runs/methylene
          phases|./runs/phases-aln
          response|./runs/phases-born/rest ./runs/phases-born/moved
          rejected|./runs/magnesium/polar ./runs/magnesium/polar
          waiting|./runs/magnesium
          """)
  void reports(String name, String arguments) throws IOException {
    run("compute " + arguments + " --report ./out/report.html");
    recording.assertMatches("reports/" + name);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          settings|./runs/aln-reduced ./demo/aln
          methods|./runs/aln-lberry ./runs/phases-aln
          crystals|./runs/abinit-alas ./runs/pw7-hubbard ./runs/magnesium
          """)
  void comparisons(String name, String chains) throws IOException {
    run("compare " + chains + " --csv ./out/table.csv --report ./out/table.html");
    run("compare " + chains + " --json");
    recording.assertMatches("compare/" + name);
  }

  @Test
  void aScanOfEverything() throws IOException {
    run("scan ./runs ./demo ./examples --config ./settings.yaml");
    run("scan ./runs ./demo ./examples --config ./settings.yaml --json");
    recording.assertMatches("scan");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          example-rocksalt|./examples/inbox/MgO-rocksalt.vasp --template ./examples/settings.in
          example-wurtzite|./examples/inbox/MgO-wurtzite.cif --template ./examples/settings.in
          example-perovskite|./examples/inbox/PbTiO3.cif --template ./examples/settings.in
          pw-parent|./runs/aln-reduced/polar --count 2 --mesh 4x4x3
          pw-output|./runs/aln-lberry/polar/scf.out --step 0.2
          pw-phases|./runs/aln-reduced/polar --phases
          pw-phases-spin|./runs/methylene/nonpolar ./runs/methylene/polar --phases
          pw-switch|./demo/aln-switch/nonpolar ./demo/aln-switch/polar --keep-order
          pw-hubbard-6|./given/LaFeO3.cif --template ./given/hubbard-6.in
          pw-hubbard-7|./given/LaFeO3.cif --template ./given/hubbard-7.in
          pw-primitive|./given/LaFeO3.cif --template ./given/bare.in --pseudos ./upf --spacing 0.3 --primitive
          pw-antiferro|./given/antiferro.mcif --template ./given/bare.in --pseudos ./upf --mesh 2x2x2
          pw-canted|./given/canted.mcif --template ./given/bare.in --pseudos ./upf --mesh 2x2x2
          pw-sheet|./given/sheet.vasp --template ./given/bare.in --pseudos ./upf --spacing 0.3
          abinit-phases|./runs/abinit-alas/nonpolar ./runs/abinit-alas/polar --phases --count 1
          abinit-datasets|./runs/abinit-antiferro/scfo_DS3_WFK ./runs/abinit-antiferro/scfo_DS4_WFK
          abinit-cif|./examples/inbox/PbTiO3.cif --template ./given/bare.abi --pseudos ./upf --spacing 0.4
          abinit-hubbard|./given/LaFeO3.cif --template ./given/hubbard.abi
          abinit-antiferro|./given/antiferro.mcif --template ./given/bare.abi --pseudos ./upf --mesh 2x2x2
          abinit-canted|./given/canted.mcif --template ./given/bare.abi --pseudos ./upf --mesh 2x2x2
          vasp-run|./given/vasp-run
          vasp-phases|./given/vasp-run --phases
          vasp-bare|./given/FeO-flat.vasp ./given/FeO.vasp --count 1
          vasp-cif|./examples/inbox/PbTiO3.cif --template ./given/vasp-plain --pseudos ./paw --spacing 0.3
          vasp-hubbard|./given/LaFeO3.cif --template ./given/vasp-hubbard --pseudos ./paw
          vasp-spinor|./given/FeO.vasp --template ./given/vasp-spinor
          vasp-antiferro|./given/antiferro.mcif --template ./given/vasp-plain --pseudos ./paw
          vasp-canted|./given/canted.mcif
          """)
  void plans(String name, String arguments) throws IOException {
    run("plan " + arguments + " --out ./out");
    run("plan " + arguments + " --dry-run --json");
    recording.assertMatches("plan/" + name);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          example|./examples/inbox --template ./examples/settings.in
          pw|./inbox --template ./given/bare.in --pseudos ./upf --spacing 0.5 --fallback ./given/smeared.in
          pw-relax|./inbox --template ./given/bare.in --pseudos ./upf --mesh 2x2x2 --relax ./given/relax.in
          abinit|./inbox --template ./given/bare.abi --pseudos ./upf --spacing 0.5 --phases --parents 1
          vasp|./inbox --template ./given/vasp-hubbard --pseudos ./paw --primitive --budget 3
          """)
  void dryRunsOfCampaigns(String name, String arguments) throws IOException {
    String command =
        "campaign "
            + arguments
            + " --script ./examples/job.sh --work ./out/work --config ./settings.yaml --dry-run";
    run(command);
    run(command + " --json");
    recording.assertMatches("campaign/" + name);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          P 132.85079600566522|P 132.85079600566485|true
          P 132.85079600566522|P 132.85079700566522|false
          [ 0.0, 1 ]|[ -3.333322506904323E-14, 1 ]|true
          [ 0.0, 1 ]|[ 0.1, 1 ]|false
          x   0.000|x  -0.000|true
          x   0.000|x  0.000|false
          132.851 µC|132.852 µC|true
          132.851 µC|132.853 µC|false
          132.851 µC|-132.851 µC|false
          132.851 µC|132.852 mC|false
          limit 0.15|limit 0.16|false
          EDIFF 1.0E-10|EDIFF 1.0E-11|false
          EDIFF 1.0E-10|EDIFF 1.1E-10|false
          nbnd = 23|nbnd = 24|false
          """)
  void noiseIsAllowedAndAChangeIsNot(String recorded, String actual, boolean same) {
    assertThat(Recording.differences(recorded, actual)).hasSize(same ? 0 : 1);
  }
}
