package org.berrywatch.discovery;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.berrywatch.cif.Cif;
import org.berrywatch.codes.DftCode;
import org.berrywatch.codes.OutputRuns;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.PrintedPhase;
import org.berrywatch.dft.Printout;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunEvidence;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.InputAdvice;
import org.berrywatch.inputs.Tuning;
import org.berrywatch.io.Json;
import org.berrywatch.io.Listing;
import org.berrywatch.io.TypedText;
import org.jspecify.annotations.Nullable;

/**
 * The runs of any other code: a folder with a structure, and its formal polarization in phase.json.
 */
final class PhaseFiles extends OutputRuns {
  static final String CODE = "another code";

  private static final String NAME = "phase.json";
  private static final Pattern STRUCTURE = Pattern.compile("POSCAR|(?i:.*\\.(cif|vasp))");

  /** The code that reads and writes POSCAR files. */
  private final DftCode poscars;

  PhaseFiles(DftCode poscars) {
    this.poscars = poscars;
  }

  /** An axis that the code was not asked for is null. */
  record Phase(@Nullable List<@Nullable Double> reduced) {}

  @Override
  public String name() {
    return CODE;
  }

  @Override
  public List<String> runFiles(Path folder, Set<String> entries) {
    return entries.contains(NAME) ? List.of(NAME) : List.of();
  }

  @Override
  public String plainName(String name) {
    return name.equals(NAME) ? "phase" : name;
  }

  @Override
  public Set<Integer> axes(Path path) {
    return path.endsWith(NAME) ? Set.of(0, 1, 2) : Set.of();
  }

  @Override
  public boolean hasStates(Path results) {
    return false;
  }

  @Override
  public List<Path> outputs(Path path) throws IOException {
    return path.endsWith(NAME)
        ? Stream.concat(Stream.of(path), structures(path).stream()).toList()
        : List.of();
  }

  private static List<Path> structures(Path phase) throws IOException {
    return Listing.names(Listing.parentOf(phase)).stream()
        .filter(name -> STRUCTURE.matcher(name).matches())
        .map(phase::resolveSibling)
        .toList();
  }

  @Override
  public Optional<Path> ownSource(Path results) {
    return Optional.of(results);
  }

  @Override
  protected void requireOutputsEnded(Path run) throws IOException {
    if (structures(run).isEmpty()) {
      throw new RunProblem(
          Finding.Code.INCOMPLETE,
          run + " has no structure beside it.",
          "Put that run's POSCAR or CIF there.");
    }
  }

  @Override
  public List<Printout> printouts(Path output) throws IOException {
    if (!output.endsWith(NAME)) {
      return List.of();
    }
    List<PrintedPhase> phases = phases(output);
    Finding unseen =
        RunEvidence.unverified(
            "a phase.json does not show that its run converged.",
            "Check that in the code's own output.");
    var setup = new Run.Setup(CODE, "", "", 0, Map.of(), Map.of());
    var run =
        new Run(
            setup,
            structure(output),
            List.of(),
            null,
            null,
            OptionalDouble.empty(),
            List.of(unseen),
            true,
            phases,
            null,
            null);
    return List.of(
        new Printout(output, OptionalLong.empty(), Printout.Basis.SETTLED, run, null, null));
  }

  private static List<PrintedPhase> phases(Path file) throws IOException {
    String text = TypedText.read(file);
    List<@Nullable Double> reduced = RunProblem.ifReadable(() -> reducedIn(text)).orElse(List.of());

    var phases = new ArrayList<PrintedPhase>();
    for (int axis = 0; axis < reduced.size(); axis++) {
      Double quanta = reduced.get(axis);
      if (quanta != null) {
        phases.add(new PrintedPhase(axis, quanta, 1, 0));
      }
    }
    if (reduced.size() != 3
        || phases.isEmpty()
        || phases.stream().anyMatch(phase -> !(Math.abs(phase.quanta()) < 1e6))) {
      throw new RunProblem(
          Finding.Code.UNREADABLE,
          file
              + " does not give three numbers under the name 'reduced', once and as one JSON"
              + " object.",
          "Write it as {\"reduced\": [0, 0, 0.25]}, with the formal polarization in quanta along a,"
              + " b and c. After a rerun, replace the file and do not append to it.");
    }
    return phases;
  }

  private static List<@Nullable Double> reducedIn(String json) throws IOException {
    return Objects.requireNonNullElse(Json.parseSingle(json, Phase.class).reduced(), List.of());
  }

  /** A POSCAR says that it is this run's, and any other file only if it is alone. */
  private Structure structure(Path phase) throws IOException {
    List<Path> files = structures(phase);
    Path poscar = phase.resolveSibling("POSCAR");
    if (files.size() != 1 && !files.contains(poscar)) {
      throw new RunProblem(
          Finding.Code.AMBIGUOUS_CHAIN,
          phase + " has " + files.size() + " structures beside it.",
          "Keep only that run's own there.");
    }
    Path file = files.contains(poscar) ? poscar : files.get(0);
    return RunProblem.readingInput(file, () -> structureIn(file));
  }

  private Structure structureIn(Path file) throws IOException {
    String text = TypedText.withPlainBlanks(TypedText.read(file));
    return Cif.isCif(file, text)
        ? Cif.parse(text).structure()
        : poscars.deck(file).orElseThrow(() -> new IOException("it is no POSCAR")).structure();
  }

  @Override
  protected Optional<Deck> deckOfOutput(Path run, Structure structure) {
    return poscars.plainTemplate().map(plain -> new StructureOnly(plain.appliedTo(structure)));
  }

  /** Nothing is known of the code's inputs, so only the structures are written. */
  private record StructureOnly(Deck poscar) implements Deck {
    @Override
    public String code() {
      return CODE;
    }

    @Override
    public Structure structure() {
      return poscar.structure();
    }

    @Override
    public Optional<KMesh> mesh() {
      return poscar.mesh();
    }

    @Override
    public boolean canReorder(List<Integer> order) {
      return true;
    }

    @Override
    public Inputs inputs(Structure structure, List<Integer> order, KMesh mesh, Tuning tuning) {
      String text = poscar.inputs(structure, order, mesh, tuning).texts().get("POSCAR");
      return new Inputs(Map.of("POSCAR", Objects.requireNonNull(text)), Map.of(), List.of());
    }

    @Override
    public List<InputAdvice> adviceOn(Tuning tuning) {
      var note =
          InputAdvice.note("Run your code on each POSCAR, and write its %s beside it.", NAME);
      return tuning.phases() ? List.of(note) : List.of();
    }
  }
}
