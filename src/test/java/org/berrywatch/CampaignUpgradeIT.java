package org.berrywatch;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.testing.Packaged;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Takes over the campaigns that release 0.3 began. A campaign knows its runs by digests of their
 * inputs and settings, so a digest that comes out differently costs the user every core hour again.
 */
@Tag(Packaged.OUTSIDE)
@EnabledIfSystemProperty(named = Packaged.RELEASES, matches = ".+")
class CampaignUpgradeIT {
  /** Between them, these use every option that enters a digest, and each code's inputs. */
  enum Options {
    PW_MESH("pw", "--template=listed.in --mesh=3x3x2 --parents=1"),
    PW_LIBRARY(
        "pw",
        "--template=bare.in --pseudos=upf --spacing=0.8 --primitive --step=0.4 --budget=9"
            + " --fallback=smeared.in --discard-states"),
    PW_RELAXED("pw", "--template=listed.in --relax=relax.in --mesh=3x3x2 --count=0 --phases"),
    ABINIT("abinit", "--template=t.abi --pseudos=upf --mesh=2x2x2"),
    VASP("vasp", "--template=vasp --pseudos=paw --spacing=0.8");

    private final String code;
    private final String arguments;

    Options(String code, String arguments) {
      this.code = code;
      this.arguments = arguments;
    }

    List<String> runsOf(String... crystals) {
      List<String> runs =
          arguments.contains("--relax")
              ? List.of("relax", "polar", "nonpolar_1")
              : List.of("polar", "nonpolar_1");
      return Stream.of(crystals)
          .flatMap(crystal -> runs.stream().map(run -> crystal + "/" + run))
          .toList();
    }
  }

  /**
   * Notes its start and replays a stored run. Where the test has made a pipe for the run, it goes
   * on running until the test closes that.
   */
  private static final String JOB =
      """
      #!/bin/sh
      run=${PWD##*/runs/}
      echo "$run" >>"$HOME/starts"
      if [ -p "$HOME/pipes/$run" ]; then
        { echo "$run" >>"$HOME/held"; cat; } <"$HOME/pipes/$run"
      fi
      case $run in
        broken/*) echo 'pw.y: not found'; exit 127 ;;
        */nonpolar*) cp -r "$HOME"/stored/nonpolar/* . ;;
        *) cp -r "$HOME"/stored/polar/* . ;;
      esac
      # The synthetic VASP run is of another crystal, so the planned POSCAR would be waited for.
      rm -f POSCAR
      """;

  /** A queue that runs each job at once, apart from one, which waits there. */
  private static final String SUBMIT =
      """
      echo "$1" >>"$HOME/submissions"
      id=$(wc -l <"$HOME/submissions")
      case $1 in
        */queued/nonpolar*) echo "$id" >>"$HOME/queue" ;;
        *) sh "$1" >/dev/null 2>&1 ;;
      esac
      echo "$id"
      """;

  @TempDir Path folder;
  private Packaged program;
  private Path results;
  private final List<RandomAccessFile> pipes = new ArrayList<>();

  @BeforeEach
  void installTheRelease() throws IOException {
    program = new Packaged(folder);
    program.installation = Packaged.release("0.3");
    results = folder.resolve("work/results");
    write("job.sh", JOB);
    // Every local computation is started through nice.
    write("bin/nice", "#!/bin/sh\necho computed >>\"$HOME/computations\"; shift 2; exec \"$@\"\n");
    assertThat(folder.resolve("bin/nice").toFile().setExecutable(true)).isTrue();
    program.environment.merge("PATH", folder.resolve("bin") + ":", (path, first) -> first + path);
    writeTemplates();
  }

  @AfterEach
  void stop() throws IOException {
    program.close();
    for (RandomAccessFile pipe : pipes) {
      pipe.close();
    }
  }

  private void write(String name, String text) throws IOException {
    Fixtures.write(folder.resolve(name), text);
  }

  private List<String> lines(String name) throws IOException {
    return Files.readAllLines(folder.resolve(name));
  }

  /** No template is in alphabetical order, so that sorting its lines would change a digest. */
  private void writeTemplates() throws IOException {
    String settings = "&system nbnd=9, ecutwfc=14 /\n&electrons mixing_beta=0.5, conv_thr=1d-9 /\n";
    String species = "ATOMIC_SPECIES\nN 14 N.upf\nAl 27 Al.upf\nMg 24 Mg.upf\nO 16 O.upf\n";
    write("bare.in", settings);
    write("listed.in", "&control pseudo_dir='upf' /\n" + settings + species);
    write("relax.in", "&control pseudo_dir='upf', calculation='relax' /\n" + settings + species);
    write("smeared.in", "&system occupations='smearing', ecutwfc=14, degauss=0.01 /\n");
    write("t.abi", "nstep 50\necut 4\ndiemac 9\n");
    write("vasp/INCAR", "PREC = Accurate\nENCUT = 400\nISMEAR = 0\nSIGMA = 0.01\n");
    for (var valence : Map.of("Al", 3, "N", 5, "Mg", 2, "O", 6).entrySet()) {
      write(
          "upf/" + valence.getKey() + ".upf",
          """
          <UPF version="2.0.1">
          <PP_HEADER element="%s" z_valence="%s" is_ultrasoft="F" is_paw="F" has_so="F"/>
          </UPF>
          """
              .formatted(valence.getKey(), valence.getValue()));
      write(
          "paw/" + valence.getKey() + "/POTCAR",
          " MADE_UP %s 2020\n %s.0\n End of Dataset\n"
              .formatted(valence.getKey(), valence.getValue()));
    }
  }

  /** Stores the runs that the script replays, and gives their polarization. */
  private double storeRuns(Options options) throws IOException {
    Path stored = folder.resolve("stored");
    if (options.code.equals("vasp")) {
      Cli written =
          Cli.run(
              "bench",
              "--write=" + stored,
              "--format=WAVECAR",
              "--bands=1",
              "--plane-waves=400",
              "--mesh=2x2x2");
      assertThat(written.exitCode()).as(written.err()).isZero();
    } else {
      Fixtures.copy(options.code.equals("pw") ? "aln-reduced" : "abinit-alas", stored);
    }
    return new ObjectMapper()
        .readTree(Cli.run("compute", "--json", stored).out())
        .requiredAt("/polarization/asComputed/magnitude")
        .doubleValue();
  }

  private void drop(String... crystals) throws IOException {
    for (String crystal : crystals) {
      write("inbox/" + crystal + ".in", Files.readString(Fixtures.of("aln-reduced/polar/scf.in")));
    }
  }

  private RandomAccessFile hold(String run) throws Exception {
    Path pipe = folder.resolve("pipes/" + run);
    Files.createDirectories(pipe.getParent());
    assertThat(program.shell(folder, "mkfifo pipes/" + run)).isEmpty();
    // Opening a pipe for both reading and writing does not wait for its other end.
    pipes.add(new RandomAccessFile(pipe.toFile(), "rw"));
    return pipes.get(pipes.size() - 1);
  }

  private Process start(Options options, String more) throws IOException {
    String command = "campaign inbox --script=job.sh --work=work " + options.arguments + " " + more;
    return program.start((Object[]) command.strip().split(" "));
  }

  private int exitCodeOf(Process campaign) throws Exception {
    assertThat(campaign.waitFor(Packaged.PATIENCE.toSeconds(), TimeUnit.SECONDS))
        .as(program.log())
        .isTrue();
    return campaign.exitValue();
  }

  private void finish(Process campaign) throws Exception {
    assertThat(exitCodeOf(campaign)).as(program.log()).isZero();
  }

  private void interrupt(Process campaign) throws Exception {
    campaign.destroy();
    assertThat(exitCodeOf(campaign)).as(program.log()).isNotZero();
  }

  private JsonNode row(String crystal) throws IOException {
    JsonNode table = new ObjectMapper().readTree(results.resolve("crystals.json").toFile());
    for (JsonNode row : table.required("crystals")) {
      if (row.required("name").asText().equals(crystal)) {
        return row;
      }
    }
    throw new IOException(crystal + " is not in " + table);
  }

  private String outcome(String crystal) throws IOException {
    return row(crystal).required("outcome").asText();
  }

  private void assertStable(Options options, double magnitude, String... crystals)
      throws IOException {
    for (String crystal : crystals) {
      JsonNode row = row(crystal);
      assertThat(outcome(crystal)).as(row.toString()).isEqualTo("stable");
      // Release 0.3 led with the value on the mesh.
      boolean current = row.has("asComputed");
      assertThat(row.required(current ? "asComputed" : "magnitude").doubleValue())
          .isBetween(magnitude - 1e-6, magnitude + 1e-6);
      if (current) {
        assertThat(row.required("magnitude")).isEqualTo(row.required("extrapolated"));
      }
      assertThat(row.required("runs").intValue()).isEqualTo(options.runsOf(crystal).size());
      assertThat(row.required("reason").asText()).doesNotContain("earlier settings");
    }
  }

  /** A line of release 0.3's crystals.csv, with the value on the mesh moved to the end. */
  private static String ledByItsBest(String line) {
    if (line.startsWith("name,")) {
      return line + ",as_computed";
    }
    String[] cells = line.split(",", -1);
    String onMesh = cells[5];
    cells[5] = cells[6];
    return String.join(",", cells) + "," + onMesh;
  }

  @ParameterizedTest
  @EnumSource
  void aFinishedCampaignKeepsItsTableAndResultsAndRunsNothing(Options options) throws Exception {
    double magnitude = storeRuns(options);
    // A crystal without a number is the first to be run again when a digest changes.
    drop("done", "broken");
    Files.copy(Path.of("examples/inbox/MgO-rocksalt.vasp"), folder.resolve("inbox/cubic.vasp"));
    finish(start(options, ""));
    assertStable(options, magnitude, "done");
    assertThat(List.of(outcome("broken"), outcome("cubic"))).containsExactly("failed", "not-polar");
    List<String> starts = lines("starts");
    assertThat(starts)
        .containsAll(options.runsOf("done"))
        .contains(options.runsOf("broken").get(0));
    List<String> table =
        lines("work/results/crystals.csv").stream().map(CampaignUpgradeIT::ledByItsBest).toList();
    Map<String, String> result = Fixtures.snapshot(results.resolve("done"));
    assertThat(result).containsKey(results.resolve("done/result.json").toString());
    Map<String, String> runs = Fixtures.snapshot(folder.resolve("work/runs"));

    program.installation = Packaged.CURRENT;
    // The second call reads the state as the first one has rewritten it.
    for (int call = 0; call < 2; call++) {
      Files.delete(results.resolve("crystals.csv"));
      finish(start(options, ""));
      assertThat(lines("starts")).isEqualTo(starts);
      assertThat(lines("computations")).hasSize(1);
      // The synthetic VASP runs have no augmentation term, so their old number is marked.
      assertThat(lines("work/results/crystals.csv"))
          .map(line -> line.replaceFirst(" Do not quote this number.*again\\.", ""))
          .isEqualTo(table);
      assertThat(Fixtures.snapshot(results.resolve("done"))).isEqualTo(result);
      assertThat(Fixtures.snapshot(folder.resolve("work/runs"))).isEqualTo(runs);
    }
  }

  @ParameterizedTest
  @EnumSource
  void aHalfFinishedCampaignEndsWithoutStartingAnyRunTwice(Options options) throws Exception {
    double magnitude = storeRuns(options);
    drop("done", "running", "unread");
    RandomAccessFile running = hold("running/nonpolar_1");
    String firstRun = options.runsOf("unread").get(0);
    RandomAccessFile unread = hold(firstRun);
    Process release = start(options, "--at-once=3");
    program.until(() -> lines("held").size() == 2 && outcome("done").equals("stable"));
    interrupt(release);
    assertThat(lines("starts")).hasSize(options.runsOf("done", "running").size() + 1);

    // One job ends while nobody watches, and the other outlasts the change of programs.
    unread.close();
    program.until(() -> Files.exists(folder.resolve("work/runs/" + firstRun + "/.exit")));
    drop("new");
    program.installation = Packaged.CURRENT;
    Process current = start(options, "--at-once=3");
    program.until(() -> !outcome("unread").equals("waiting") && !outcome("new").equals("waiting"));
    assertThat(outcome("running")).as(program.log()).isEqualTo("waiting");
    running.close();
    finish(current);

    String[] all = {"done", "running", "unread", "new"};
    assertThat(lines("starts")).containsExactlyInAnyOrderElementsOf(options.runsOf(all));
    assertThat(lines("computations")).hasSize(all.length);
    assertStable(options, magnitude, all);
  }

  @Test
  void aJobThatWaitsInAQueueIsNotSubmittedAgain() throws Exception {
    Options options = Options.PW_MESH;
    double magnitude = storeRuns(options);
    write("submit.sh", SUBMIT);
    write("queue", "");
    // The scheduler's commands enter the digest under which a failure is kept.
    program.settings(
        "poll: 500ms\ncommands: {submit: [sh, '%s', '{{script}}'], states: [cat, '%s']}\n"
            .formatted(folder.resolve("submit.sh"), folder.resolve("queue")));
    drop("broken", "queued");
    Process release = start(options, "--scheduler=commands");
    // The job's id has been stored by the time that its start is logged.
    program.until(
        () ->
            program.log().contains("queued: started nonpolar_1")
                && outcome("broken").equals("failed"));
    interrupt(release);
    assertThat(lines("starts")).containsExactlyInAnyOrder("broken/polar", "queued/polar");

    drop("new");
    program.installation = Packaged.CURRENT;
    Process current = start(options, "--scheduler=commands");
    program.until(() -> !outcome("new").equals("waiting"));
    assertThat(outcome("queued")).as(program.log()).isEqualTo("waiting");
    assertThat(program.shell(folder, "sh work/runs/queued/nonpolar_1/start.sh")).isEmpty();
    finish(current);

    var once = new ArrayList<>(options.runsOf("queued", "new"));
    once.add("broken/polar");
    assertThat(lines("starts")).containsExactlyInAnyOrderElementsOf(once);
    assertThat(lines("submissions")).hasSameSizeAs(once);
    assertThat(outcome("broken")).isEqualTo("failed");
    assertStable(options, magnitude, "queued", "new");
  }
}
