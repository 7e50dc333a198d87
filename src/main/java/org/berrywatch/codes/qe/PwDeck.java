package org.berrywatch.codes.qe;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.crystal.Elements;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.Hamiltonian;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.InputAdvice;
import org.berrywatch.inputs.Potential;
import org.berrywatch.inputs.Tuning;
import org.berrywatch.io.Listing;
import org.jspecify.annotations.Nullable;

/**
 * A pw.x input as the template for others.
 *
 * @param save the results of the run that it made, if the structure is taken from there
 * @param advice on how it was made from a template
 */
record PwDeck(
    PwInput input,
    Structure structure,
    Optional<KMesh> mesh,
    @Nullable Path save,
    List<InputAdvice> advice)
    implements Deck {
  /** What would move the atoms, read or share another run's files, or lose the wavefunctions. */
  private static final String UNWANTED_CONTROL =
      "restart_mode|wfcdir|wf_collect|nstep|lberry|gdir|nppstr";

  private static final String CELL_KEYS =
      "celldm(\\(.*)?|[abc]|cos(ab|ac|bc)|space_group|uniqueb|origin_choice|rhombohedral";

  /** What two runs may differ in without a change to the Hamiltonian. */
  private static final String INCIDENTAL =
      "ibrav|nat|ntyp|nbnd|nosym.*|noinv|no_t_rev|force_symmorphic|use_all_frac|nr[123]s?|starting_.*|occupations|smearing|degauss";

  private static final Pattern PLAIN_FOLDER = Pattern.compile("['\"](?:\\./)?(\\w[\\w.-]*)/?['\"]");

  /** An input as the user wrote it. */
  PwDeck(PwInput input, Structure structure, Optional<KMesh> mesh, @Nullable Path save) {
    this(input, structure, mesh, save, List.of());
  }

  /** The deck of an input file, of a folder with one, or of a .save folder. */
  static Optional<Deck> find(Path path) {
    return RunProblem.readingInput(path, () -> read(path));
  }

  private static Optional<Deck> read(Path path) throws IOException {
    PwFolder place =
        Files.isDirectory(path) ? PwFolder.of(path) : new PwFolder(path, Optional.empty(), false);
    boolean finished = Files.exists(place.xml()) && PwEvidence.holds(place);
    var inputs = new ArrayList<PwInput>();
    for (Path file : PwInput.filesAt(finished ? place.work().orElse(path) : path)) {
      inputs.add(RunProblem.readingInput(file, () -> PwInput.read(file)));
    }
    if (inputs.isEmpty() && PwOutputFiles.isOutput(path)) {
      throw new RunProblem(
          Finding.Code.UNREADABLE,
          path + " is an output of pw.x.",
          "Give its input, or the run's folder.");
    }
    if (!finished) {
      return PwInput.preferred(inputs)
          .map(input -> RunProblem.readingInput(input.file(), () -> unrun(input)));
    }
    var xml = new PwXml(place.xml());
    Map<String, String> potentials = xml.pseudopotentials();
    Structure structure =
        xml.structure(
            label ->
                PwSpecies.potentialAt(place.save().resolve(potentials.getOrDefault(label, label)))
                    .map(Potential::element)
                    .orElseGet(() -> Elements.of(label)));
    if (inputs.size() > 1) {
      inputs.removeIf(input -> !input.saveName().equals(Listing.nameOf(place.save())));
    }
    PwInput input = PwInput.preferred(inputs).orElse(null);
    if (input == null) {
      return Optional.empty();
    }
    Optional<KMesh> mesh =
        Optional.ofNullable(xml.declaredMesh())
            .or(() -> RunProblem.readingInput(input.file(), input::mesh));
    return Optional.of(new PwDeck(input, structure, mesh, place.save()));
  }

  private static PwDeck unrun(PwInput input) {
    return new PwDeck(input, PwSpecies.structureOf(input), input.mesh(), null);
  }

  @Override
  public String code() {
    return QuantumEspresso.NAME;
  }

  @Override
  public boolean canReorder(List<Integer> order) {
    return !input.hasHubbardV();
  }

  @Override
  public Map<String, String> settings() {
    var settings = new Hamiltonian();
    input
        .namelist("SYSTEM")
        .matching("(?!(" + CELL_KEYS + "|" + INCIDENTAL + ")$).*")
        .forEach(
            (key, value) ->
                settings.add(key.replaceFirst("\\(.*", ""), value.replaceAll("['\"]", "")));
    for (List<String> row : speciesRows()) {
      settings.add("the pseudopotential of " + Elements.of(row.get(0)), row.get(2));
    }
    input.lines("HUBBARD").forEach(line -> settings.add("HUBBARD", line));
    return settings.toMap();
  }

  /** pw.x adds empty bands by itself unless its occupations are fixed. */
  @Override
  public Deck withEmptyBands() {
    Namelist system = input.namelist("SYSTEM").copy();
    String occupations = system.text("occupations").orElse("fixed");
    boolean fixed = occupations.equalsIgnoreCase("fixed");
    double given = system.number("nbnd").orElse(0.0);
    double filled = filledBands(system);
    // A finite field allows no empty band, and a list of occupations says how many there are.
    if (given > filled
        || (!fixed && (given == 0 || Double.isNaN(filled)))
        || occupations.equalsIgnoreCase("from_input")
        || input.namelist("CONTROL").flag("lelfield")) {
      return this;
    } else if (Double.isNaN(filled) && given == 0) {
      // Without the potentials only pw.x can count, and this smearing leaves an insulator as it is.
      system.set("occupations", "'smearing'");
      PwTuning.sharpen(system);
    } else {
      system.set("nbnd", String.valueOf(Deck.bandsAbove(Double.isNaN(filled) ? given : filled)));
    }
    List<Namelist> namelists =
        input.namelists().stream().map(one -> one.name().equals("SYSTEM") ? system : one).toList();
    return new PwDeck(
        new PwInput(input.file(), namelists, input.cards()), structure, mesh, save, advice);
  }

  /** Not a number if a potential is not at hand. */
  private double filledBands(Namelist system) {
    var valences = new TreeMap<String, Double>();
    for (List<String> row : speciesRows()) {
      Stream.concat(input.pseudoDir().stream(), Stream.ofNullable(save))
          .flatMap(folder -> PwSpecies.potentialAt(folder.resolve(row.get(2))).stream())
          .findFirst()
          .ifPresent(potential -> valences.put(row.get(0), potential.valence()));
    }
    double electrons =
        structure.labels().stream()
                .mapToDouble(label -> valences.getOrDefault(label, Double.NaN))
                .sum()
            - system.number("tot_charge").orElse(0.0);
    double moment = Math.abs(system.number("tot_magnetization").orElse(0.0));
    return system.flag("noncolin") ? electrons : (electrons + moment) / 2;
  }

  private List<List<String>> speciesRows() {
    return input.rows("ATOMIC_SPECIES", input.count("ntyp"), 3);
  }

  @Override
  public Inputs inputs(Structure target, List<Integer> order, KMesh grid, Tuning tuning) {
    var notes = new ArrayList<InputAdvice>();
    var run = new PwTuning(input, staticNamelists(target.size(), notes));
    run.tune(tuning);
    var texts = new TreeMap<String, String>();
    if (tuning.phases()) {
      String cards = cards(target, order, automatic(grid));
      for (int axis = 0; axis < 3; axis++) {
        texts.put("berry_" + (axis + 1) + ".in", run.berryStep(axis, grid).text() + cards);
      }
    }
    run.limit(tuning);
    boolean gamma =
        grid.size() == 1
            && grid.offset().norm() == 0
            && input.card("K_POINTS").map(c -> c.option().equals("gamma")).orElse(true);
    texts.put(
        "scf.in", run.text() + cards(target, order, gamma ? "K_POINTS gamma\n" : automatic(grid)));
    if (input.hasHubbardV()) {
      notes.add(
          InputAdvice.note(
              "The Hubbard V terms name atoms by number, and were copied as they are: check them in"
                  + " each scf.in."));
    }
    return new Inputs(texts, Map.of(), notes).advising(advice).madeFrom(List.of(input.file()));
  }

  private List<Namelist> staticNamelists(int atoms, List<InputAdvice> notes) {
    var namelists = new ArrayList<>(List.of(control()));
    findPotentials(namelists.get(0), notes);
    for (Namelist original : input.namelists()) {
      Namelist namelist = original.copy();
      if (namelist.name().equals("SYSTEM")) {
        namelist.remove(CELL_KEYS);
        namelist.set("ibrav", "0");
        namelist.set("nat", String.valueOf(atoms));
      }
      namelist.remove("scf_must_converge");
      Stream.of("startingwfc", "startingpot")
          .filter(key -> namelist.text(key).orElse("").equalsIgnoreCase("file"))
          .forEach(namelist::remove);
      if (!namelist.name().equals("CONTROL")) {
        namelists.add(namelist);
      }
    }
    if (namelists.stream().noneMatch(namelist -> namelist.name().equals("ELECTRONS"))) {
      namelists.add(new Namelist("ELECTRONS"));
    }
    return namelists;
  }

  private String cards(Structure target, List<Integer> order, String kpoints) {
    var text = new StringBuilder(cards(name -> name.equals("ATOMIC_SPECIES")));
    text.append("CELL_PARAMETERS angstrom\n" + Deck.rows(target.lattice()))
        .append("\nATOMIC_POSITIONS crystal\n");
    List<List<String>> rows =
        input.namelist("SYSTEM").has("space_group") || input.card("ATOMIC_POSITIONS").isEmpty()
            ? List.of()
            : input.atomRows();
    for (int i = 0; i < target.size(); i++) {
      text.append(
          "  " + structure.atoms().get(order.get(i)).label() + Deck.row(target.position(i)));
      if (rows.size() == target.size()) {
        // The words after a position say which of its coordinates a relaxation leaves fixed.
        rows.get(order.get(i)).stream().skip(4).forEach(flag -> text.append(' ').append(flag));
      }
      text.append('\n');
    }
    return text
        + kpoints
        + cards(name -> !name.matches("ATOMIC_(SPECIES|POSITIONS)|CELL_PARAMETERS|K_POINTS"));
  }

  private String cards(Predicate<String> wanted) {
    return input.cards().stream()
        .filter(card -> wanted.test(card.name()))
        .map(PwInput.Card::text)
        .collect(Collectors.joining());
  }

  private static String automatic(KMesh grid) {
    return Stream.concat(
            IntStream.range(0, 3).mapToObj(axis -> String.valueOf(grid.divisions(axis))),
            grid.offset().toList().stream().map(shift -> shift > 0 ? "1" : "0"))
        .collect(Collectors.joining(" ", "K_POINTS automatic\n  ", "\n"));
  }

  @Override
  public List<InputAdvice> adviceOn(Tuning tuning) {
    var notes = new ArrayList<InputAdvice>();
    if (tuning.phases()) {
      notes.add(
          InputAdvice.note(
              "In each folder, run berry_1.in, berry_2.in and berry_3.in after scf.in, each with an"
                  + " output of its own."));
      Namelist system = input.namelist("SYSTEM");
      double spins =
          RunProblem.readingInput(input.file(), () -> system.number("nspin")).orElse(1.0);
      if (spins == 2 && !system.has("tot_magnetization")) {
        notes.add(
            InputAdvice.warning("pw.x needs tot_magnetization for a Berry step with spin.")
                .withRemedy("Add it to the input, or leave out --phases."));
      }
    }
    return notes;
  }

  @Override
  public Optional<String> restartFolder() {
    Matcher plain = PLAIN_FOLDER.matcher(control().matching("outdir").getOrDefault("outdir", ""));
    return plain.lookingAt() ? Optional.of(plain.group(1)) : Optional.empty();
  }

  private Namelist control() {
    Namelist control = input.namelist("CONTROL").copy();
    control.remove(UNWANTED_CONTROL);
    if (Set.of("none", "nowf", "minimal")
        .contains(control.text("disk_io").orElse("").toLowerCase(Locale.ROOT))) {
      control.remove("disk_io");
    }
    control.set("calculation", "'scf'");
    String outdir = control.text("outdir").orElse("");
    if (outdir.isEmpty()
        || outdir.startsWith("/")
        || outdir.contains("..")
        || outdir.contains("$")) {
      control.set("outdir", "'out'");
    }
    return control;
  }

  private void findPotentials(Namelist control, List<InputAdvice> notes) {
    Optional<Path> given = input.pseudoDir();
    List<String> files = speciesRows().stream().map(row -> row.get(2)).toList();
    // pw.x copies its pseudopotentials into the results, which serve when a run has been moved.
    Optional<Path> holding =
        Stream.concat(given.stream(), Stream.ofNullable(save))
            .filter(folder -> files.stream().allMatch(name -> Files.exists(folder.resolve(name))))
            .findFirst();
    holding
        .or(() -> given)
        .ifPresent(folder -> control.setPath("pseudo_dir", folder.toAbsolutePath()));
    if (holding.isEmpty() && given.isPresent()) {
      notes.add(InputAdvice.lackingPotentials("pseudo_dir", given.get(), files));
    }
  }
}
