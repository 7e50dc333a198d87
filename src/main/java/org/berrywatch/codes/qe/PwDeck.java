package org.berrywatch.codes.qe;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.berrywatch.crystal.Elements;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.Hamiltonian;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.Potential;
import org.berrywatch.io.Listing;
import org.jspecify.annotations.Nullable;

/**
 * A pw.x input as the template for others.
 *
 * @param save the results of the run that it made, if the structure is taken from there
 */
record PwDeck(PwInput input, Structure structure, Optional<KMesh> mesh, @Nullable Path save)
    implements Deck {
  /** What would move the atoms, read or share another run's files, or lose the wavefunctions. */
  private static final String UNWANTED_CONTROL =
      "restart_mode|wfcdir|wf_collect|nstep|lberry|gdir|nppstr";

  private static final String CELL_KEYS =
      "celldm(\\(.*)?|[abc]|cos(ab|ac|bc)|space_group|uniqueb|origin_choice|rhombohedral";

  /** What two runs may differ in without a change to the Hamiltonian. */
  private static final String INCIDENTAL =
      "ibrav|nat|ntyp|nbnd|nosym.*|noinv|no_t_rev|force_symmorphic|use_all_frac|nr[123]s?|starting_.*|occupations|smearing|degauss";

  /** The deck of an input file, of a folder with one, or of a .save folder. */
  static Optional<Deck> find(Path path) {
    Path blamed = path;
    try {
      PwFolder place =
          Files.isDirectory(path) ? PwFolder.of(path) : new PwFolder(path, Optional.empty(), false);
      boolean finished = Files.exists(place.xml()) && PwEvidence.holds(place);
      Path folder = finished ? place.work().orElse(path) : path;
      List<Path> files =
          Files.isDirectory(folder)
              ? PwInput.filesIn(folder, Listing.names(folder))
              : Stream.of(path).filter(PwInput::isInput).toList();
      if (files.isEmpty() && PwOutputFiles.isOutput(path)) {
        throw new RunProblem(
            Finding.Code.UNREADABLE,
            path + " is an output of pw.x.",
            "Give its input, or the run's folder.");
      }
      var inputs = new ArrayList<PwInput>();
      for (Path file : files) {
        blamed = file;
        inputs.add(PwInput.read(file));
      }
      if (!finished) {
        return inputs.stream()
            .min(Comparator.comparing(input -> !input.calculation().equals("scf")))
            .map(input -> new PwDeck(input, PwSpecies.structureOf(input), input.mesh(), null));
      }
      var xml = new PwXml(place.xml());
      Map<String, String> potentials = xml.pseudopotentials();
      Structure structure =
          xml.structure(
              label ->
                  PwSpecies.potentialAt(place.save().resolve(potentials.getOrDefault(label, label)))
                      .map(Potential::element)
                      .orElseGet(() -> Elements.of(label)));
      return inputs.stream()
          .filter(
              input -> inputs.size() == 1 || input.saveName().equals(Listing.nameOf(place.save())))
          .min(Comparator.comparing(input -> !input.calculation().equals("scf")))
          .map(
              input ->
                  new PwDeck(
                      input,
                      structure,
                      Optional.ofNullable(xml.declaredMesh()).or(input::mesh),
                      place.save()));
    } catch (IOException | RuntimeException e) {
      throw RunProblem.badInput(blamed, e);
    }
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
    input
        .rows("ATOMIC_SPECIES", input.count("ntyp"), 3)
        .forEach(
            row -> settings.add("the pseudopotential of " + Elements.of(row.get(0)), row.get(2)));
    input
        .card("HUBBARD")
        .ifPresent(card -> card.lines().forEach(line -> settings.add("HUBBARD", line)));
    return settings.toMap();
  }

  @Override
  public Inputs inputs(Structure target, List<Integer> order, KMesh grid) {
    var advice = new ArrayList<String>();
    var text = new StringBuilder().append(control(advice));
    for (Namelist original : input.namelists()) {
      Namelist namelist = original.copy();
      if (namelist.name().equals("SYSTEM")) {
        namelist.remove(CELL_KEYS);
        namelist.set("ibrav", "0");
        namelist.set("nat", String.valueOf(target.size()));
      }
      namelist.remove("scf_must_converge");
      Stream.of("startingwfc", "startingpot")
          .filter(key -> namelist.text(key).orElse("").equalsIgnoreCase("file"))
          .forEach(namelist::remove);
      text.append(namelist.name().equals("CONTROL") ? "" : namelist);
    }
    if (input.namelists().stream().noneMatch(n -> n.name().equals("ELECTRONS"))) {
      text.append(new Namelist("ELECTRONS"));
    }
    appendCards(text, name -> name.equals("ATOMIC_SPECIES"));
    text.append("CELL_PARAMETERS angstrom\n");
    for (int i = 0; i < 3; i++) {
      text.append(Deck.row(target.lattice().vectors().row(i))).append('\n');
    }
    text.append("ATOMIC_POSITIONS crystal\n");
    List<List<String>> rows =
        input.namelist("SYSTEM").has("space_group") || input.card("ATOMIC_POSITIONS").isEmpty()
            ? List.of()
            : input.atomRows();
    for (int i = 0; i < target.size(); i++) {
      List<String> fixed =
          rows.size() == target.size()
              ? rows.get(order.get(i)).stream().skip(4).toList()
              : List.of();
      text.append("  ")
          .append(structure.atoms().get(order.get(i)).label())
          .append(Deck.row(target.position(i)))
          .append(fixed.isEmpty() ? "" : " " + String.join(" ", fixed))
          .append('\n');
    }
    boolean gamma =
        grid.size() == 1
            && grid.offset().norm() == 0
            && input.card("K_POINTS").map(c -> c.option().equals("gamma")).orElse(true);
    text.append(
        gamma
            ? "K_POINTS gamma\n"
            : String.format(
                Locale.ROOT,
                "K_POINTS automatic\n  %d %d %d %.0f %.0f %.0f\n",
                grid.n1(),
                grid.n2(),
                grid.n3(),
                Math.signum(grid.offset().x()),
                Math.signum(grid.offset().y()),
                Math.signum(grid.offset().z())));
    appendCards(
        text,
        name ->
            !Set.of("ATOMIC_SPECIES", "CELL_PARAMETERS", "ATOMIC_POSITIONS", "K_POINTS")
                .contains(name));
    if (input.hasHubbardV()) {
      advice.add(
          "The Hubbard V terms name atoms by number, and were copied as they are: check them in"
              + " each scf.in.");
    }
    return new Inputs(Map.of("scf.in", text.toString()), Map.of(), advice);
  }

  /**
   * pw.x takes its Berry phase in a step of its own for each axis, at fixed density and
   * occupations. With symmetry on, it would drop strings by the symmetry of the lattice, which the
   * crystal need not have.
   */
  @Override
  public Inputs askingForPhases(Inputs inputs, KMesh grid) {
    Namelist system = input.namelist("SYSTEM");
    Inputs all =
        inputs.advising(
            "In each folder, run berry_1.in, berry_2.in and berry_3.in after scf.in, each with an"
                + " output of its own.");
    if (system.number("nspin").orElse(1.0) == 2 && !system.has("tot_magnetization")) {
      all =
          all.advising(
              "Warning: pw.x needs tot_magnetization for a Berry step with spin. Add it to each"
                  + " berry input.");
    }
    for (int axis = 0; axis < 3; axis++) {
      String text =
          Objects.requireNonNull(inputs.texts().get("scf.in"))
              .replaceAll("(?im)^ *(occupations|smearing|degauss|tprnfor|tstress|nosym) *=.*\n", "")
              .replaceFirst("(?im)^( *)ibrav *=", "$1nosym = .true.\n$0")
              .replace("K_POINTS gamma\n", "K_POINTS automatic\n  1 1 1 0 0 0\n")
              .replaceFirst(
                  "(?im)^( *)calculation *=.*",
                  "$1calculation = 'nscf'\n$1lberry = .true.\n$1gdir = "
                      + (axis + 1)
                      + "\n$1nppstr = "
                      + (grid.divisions(axis) + 1));
      all = all.with("berry_" + (axis + 1) + ".in", text);
    }
    return all;
  }

  private void appendCards(StringBuilder text, Predicate<String> wanted) {
    for (PwInput.Card card : input.cards()) {
      if (wanted.test(card.name())) {
        text.append(card.name())
            .append(card.heading().substring(card.name().length()))
            .append('\n');
        card.lines().forEach(line -> text.append("  ").append(line).append('\n'));
      }
    }
  }

  private Namelist control(List<String> advice) {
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
    Optional<Path> given = input.pseudoDir();
    List<String> files =
        input.rows("ATOMIC_SPECIES", input.count("ntyp"), 3).stream()
            .map(row -> row.get(2))
            .toList();
    // pw.x copies its pseudopotentials into the results, which serve when a run has been moved.
    Optional<Path> holding =
        Stream.concat(given.stream(), Stream.ofNullable(save))
            .filter(folder -> files.stream().allMatch(name -> Files.exists(folder.resolve(name))))
            .findFirst();
    holding
        .or(() -> given)
        .ifPresent(
            folder ->
                control.set(
                    "pseudo_dir",
                    "'" + folder.toAbsolutePath().toString().replace("'", "''") + "'"));
    if (holding.isEmpty() && given.isPresent()) {
      advice.add(
          "pseudo_dir is "
              + given.get()
              + ", which does not hold "
              + String.join(", ", files)
              + " on this machine.");
    }
    return control;
  }
}
