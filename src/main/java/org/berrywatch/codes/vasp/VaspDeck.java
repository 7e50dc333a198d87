package org.berrywatch.codes.vasp;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.Hamiltonian;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.FittedSettings;
import org.berrywatch.inputs.InputAdvice;
import org.berrywatch.inputs.Potential;
import org.berrywatch.inputs.Tuning;
import org.berrywatch.io.Compression;
import org.berrywatch.io.Listing;
import org.berrywatch.io.Numbers;
import org.berrywatch.io.TypedText;
import org.jspecify.annotations.Nullable;

/**
 * A POSCAR with the INCAR, KPOINTS and POTCAR beside it, as the template for other runs.
 *
 * @param potentials what a POTCAR is put together from, where none can be linked
 * @param sources the files that its settings and structure were read from
 * @param advice on how it was made from a template
 */
record VaspDeck(
    Poscar poscar,
    Optional<String> incar,
    Optional<KMesh> mesh,
    Optional<Path> potcar,
    List<Potential> potentials,
    List<Path> sources,
    List<InputAdvice> advice)
    implements Deck {
  /** In 1/Å, where nothing gives a mesh: about 7 × 7 × 7 for a cubic perovskite. */
  private static final double SPACING = 0.25;

  static final InputAdvice NO_INCAR =
      InputAdvice.note(
          "No INCAR came with the structure, so a plain one was written: check ENCUT, and add spin"
              + " if you need it.");

  static final String PLAIN_INCAR =
      "PREC = Accurate\nENCUT = 520\nEDIFF = 1E-7\nISMEAR = 0\nSIGMA = 0.02\n";

  /** The tags that change the Hamiltonian or its basis. */
  private static final String SHARED =
      "ENCUT|PREC|GGA|METAGGA|XC|ISPIN|LSORBIT|LNONCOLLINEAR|LDAU(TYPE|[LUJ])?|LHFCALC|AEXX|HFSCREEN|LASPH|LUSE_VDW|EFIELD.*|NELECT|NUPDOWN";

  /** The deck of a POSCAR file, or of a folder with inputs or a finished run. */
  static Optional<Deck> find(Path path) {
    return RunProblem.readingInput(path, () -> read(path));
  }

  private static Optional<Deck> read(Path path) throws IOException {
    VaspFolder folder = VaspFolder.of(Files.isDirectory(path) ? path : Listing.parentOf(path));
    Optional<Path> potcar = folder.input("POTCAR");
    Optional<Path> file = Files.isDirectory(path) ? folder.input("POSCAR") : Optional.of(path);
    VaspOutput output = Files.isDirectory(path) ? finished(folder, file.isPresent()) : null;
    Poscar poscar;
    if (output != null) {
      poscar = new Poscar(output.structure().formula(), output.structure(), List.of());
    } else if (file.isPresent() && Poscar.looksLikeOne(file.get())) {
      poscar =
          parsed(
              file.get(),
              text -> Poscar.parse(text, () -> potcar.map(VaspDeck::elements).orElse(List.of())));
    } else {
      return Optional.empty();
    }
    Optional<String> incar = folder.input("INCAR").map(own -> parsed(own, text -> text));
    if (incar.isEmpty() && output != null && folder.file("vasprun.xml").isPresent()) {
      incar = Optional.of(Vasprun.incar(output.file()));
    }
    Lattice lattice = poscar.structure().lattice();
    VaspTags tags = VaspTags.ofIncar(incar.orElse(""));
    Optional<KMesh> mesh =
        Optional.of(
            RunProblem.readingInput(
                folder.input("INCAR").orElse(path), () -> spaced(lattice, tags)));
    if (output != null && output.mesh() != null) {
      mesh = Optional.of(output.mesh());
    } else if (folder.input("KPOINTS").isPresent()) {
      mesh = parsed(folder.input("KPOINTS").get(), text -> meshIn(text, lattice));
    }
    Optional<Path> atoms = output == null ? file : Optional.of(output.file());
    List<Path> sources =
        Stream.of(atoms, folder.input("INCAR"), folder.input("KPOINTS"))
            .flatMap(Optional::stream)
            .toList();
    return Optional.of(new VaspDeck(poscar, incar, mesh, potcar, List.of(), sources, List.of()));
  }

  private static <T> T parsed(Path file, Function<String, T> parser) {
    return RunProblem.readingInput(file, () -> parser.apply(TypedText.read(file)));
  }

  private static Optional<KMesh> meshIn(String kpoints, Lattice lattice) {
    if (kpoints.isBlank()) {
      throw new IllegalArgumentException("it is empty");
    }
    return new Kpoints(kpoints).mesh(lattice);
  }

  /** The mesh of a run without a KPOINTS. */
  static KMesh spaced(Lattice lattice, VaspTags tags) {
    return KMesh.spaced(lattice, tags.number("KSPACING", SPACING));
  }

  private static @Nullable VaspOutput finished(VaspFolder folder, boolean hasInput) {
    try {
      return folder.names().stream().anyMatch(VaspFolder::isOutput)
          ? VaspOutputFiles.of(folder.path()).output()
          : null;
    } catch (RunProblem e) {
      // A run under way has only its input. A failed one leaves open which structure is meant.
      if (hasInput && e.finding().code() == Finding.Code.INCOMPLETE) {
        return null;
      }
      throw e;
    }
  }

  private static List<String> elements(Path potcar) {
    try {
      return Potcar.elements(potcar);
    } catch (IOException e) {
      return List.of();
    }
  }

  /**
   * Marks atoms whose collinear moment starts downward, so that pairing keeps the sublattices
   * apart.
   */
  static Structure withMoments(Structure structure, VaspTags tags) {
    List<String> moments = tags.noncollinear() ? List.of() : tags.list("MAGMOM");
    var atoms = new ArrayList<Atom>();
    for (Atom atom : structure.atoms()) {
      boolean down = atoms.size() < moments.size() && Numbers.parse(moments.get(atoms.size())) < 0;
      atoms.add(down ? new Atom(atom.label() + "↓", atom.element(), atom.position()) : atom);
    }
    return new Structure(structure.lattice(), atoms);
  }

  private VaspTags tags() {
    return VaspTags.ofIncar(incar.orElse(PLAIN_INCAR));
  }

  @Override
  public String code() {
    return Vasp.NAME;
  }

  @Override
  public Structure structure() {
    return withMoments(poscar.structure(), tags());
  }

  @Override
  public Map<String, String> settings() {
    var settings = new Hamiltonian();
    tags().values().forEach((tag, value) -> settings.add(tag, tag.matches(SHARED) ? value : ""));
    return settings.toMap();
  }

  /** VASP adds empty bands by itself unless NBANDS says otherwise. */
  @Override
  public Deck withEmptyBands() {
    VaspTags tags = tags();
    double given = tags.number("NBANDS", 0);
    if (given == 0 || tags.values().containsKey("FERWE")) {
      return this;
    }
    double electrons = tags.number("NELECT", valenceElectrons());
    double filled =
        tags.noncollinear() ? electrons : (electrons + Math.max(0, tags.number("NUPDOWN", 0))) / 2;
    if (Double.isNaN(filled) || given > filled) {
      return this;
    }
    Incar more =
        new Incar(incar.orElseThrow()).set("NBANDS", String.valueOf(Deck.bandsAbove(filled)));
    return new VaspDeck(
        poscar, Optional.of(more.text()), mesh, potcar, potentials, sources, advice);
  }

  /** Not a number if a potential is not at hand. */
  private double valenceElectrons() {
    List<Potential> own = potcar.map(VaspTemplate::headers).orElse(potentials);
    List<String> labels = poscar.structure().labels();
    List<String> types = labels.stream().distinct().toList();
    return own.size() < types.size()
        ? Double.NaN
        : labels.stream().mapToDouble(label -> own.get(types.indexOf(label)).valence()).sum();
  }

  /** The POTCAR and the settings for each type fit only while every type keeps its place. */
  @Override
  public boolean canReorder(List<Integer> order) {
    List<String> labels = poscar.structure().labels();
    return incar.isPresent() && order.stream().map(labels::get).toList().equals(labels);
  }

  @Override
  public Inputs inputs(Structure target, List<Integer> order, KMesh grid, Tuning tuning) {
    VaspTags tags = tags();
    Incar edited = staticIncar(tags, order);
    tune(edited, tags, tuning);
    var texts = new TreeMap<>(Map.of("INCAR", edited.text(), "KPOINTS", Kpoints.text(grid)));
    texts.put("POSCAR", poscar.movedTo(target, order).text());
    var notes = new ArrayList<InputAdvice>();
    if (incar.isEmpty()) {
      notes.add(NO_INCAR);
    } else if (tags.values().isEmpty()) {
      notes.add(
          InputAdvice.warning(
                  "An INCAR is empty, so VASP's defaults would apply, the cutoff among them.")
              .withRemedy("Write your settings into it."));
    }
    var links = new TreeMap<String, Path>();
    if (potcar.isPresent()) {
      Path file = potcar.get();
      String ending =
          Compression.isCompressed(file) ? file.toString().replaceFirst("(?s).*\\.", ".") : "";
      links.put("POTCAR" + ending, file.toAbsolutePath());
      if (file.toFile().length() == 0) {
        notes.add(
            InputAdvice.warning("%s is empty.", file)
                .withRemedy("Put the potentials into it, or delete it."));
      }
    } else if (potentials.isEmpty()) {
      notes.add(InputAdvice.note("Put your POTCAR in each folder."));
    } else {
      texts.put("POTCAR", Potcar.joined(potentials));
    }
    var licensed = Map.of("POTCAR", potentials.stream().map(Potential::file).toList());
    return new Inputs(texts, links, notes, licensed).advising(advice).madeFrom(sources);
  }

  private Incar staticIncar(VaspTags tags, List<Integer> order) {
    var edited = new Incar(incar.orElse(PLAIN_INCAR));
    int width = tags.noncollinear() ? 3 : 1;
    boolean reordered = !order.equals(order.stream().sorted().toList());
    for (String tag : List.of("MAGMOM", "M_CONSTR")) {
      List<String> values = tags.list(tag);
      if (reordered && values.size() >= width * order.size()) {
        var moved = new ArrayList<String>();
        order.forEach(atom -> moved.addAll(values.subList(width * atom, width * (atom + 1))));
        edited.set(tag, String.join(" ", moved));
      }
    }
    edited.set("LWAVE", ".TRUE.").set("NSW", "0").set("IBRION", "-1");
    if (tags.number("ICHARG", 2) % 10 == 1 || tags.number("ICHARG", 2) >= 10) {
      edited.set("ICHARG", "2");
    }
    // These are the settings of a step that only looks at the states of an earlier run.
    if (tags.text("ALGO").matches("(?i)(none|nothing|eigenval).*")
        || tags.number("IALGO", 38) <= 3) {
      edited.remove("ALGO|IALGO|NELM|NELMIN|ISTART");
    }
    return edited.remove("KSPACING|KGAMMA|IMAGES|SPRING|LCLIMB|ICHAIN|IOPT|LBERRY|IGPAR|NPPSTR");
  }

  private static void tune(Incar incar, VaspTags own, Tuning tuning) {
    if (tuning.relaxes()) {
      incar.set("IBRION", own.text("IBRION")).set("NSW", own.text("NSW"));
    }
    if (tuning.sharp()) {
      incar.set("ISMEAR", "0").set("SIGMA", FittedSettings.text(Tuning.SHARP));
    }
    for (Tuning.Mend mend : tuning.mends()) {
      switch (mend) {
        case LESS_MIXING -> {
          incar.set("AMIX", FittedSettings.text(Math.min(0.2, own.number("AMIX", 0.4) / 2)));
          incar.set("AMIX_MAG", "0.8");
          incar.set("NELM", String.valueOf((int) Math.max(200, own.number("NELM", 0))));
        }
        case OTHER_MIXING -> incar.set("BMIX", "0.0001").set("BMIX_MAG", "0.0001");
        case SECOND_SOLVER ->
            incar
                .remove("IALGO")
                .set("ALGO", own.text("ALGO").matches("(?i)(n.*)?") ? "Fast" : "Normal");
        case THIRD_SOLVER -> incar.remove("IALGO").set("ALGO", "All");
        case LONGER, RESUMED, CONTINUED, AGAIN -> {}
      }
    }
    if (tuning.phases()) {
      // The routines behind LCALCPOL need each band on one core.
      incar.remove("NCORE|NPAR").set("LCALCPOL", ".TRUE.");
    }
  }
}
