package org.berrywatch.codes.vasp;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.Hamiltonian;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.Potential;
import org.berrywatch.io.Compression;
import org.berrywatch.io.Listing;
import org.berrywatch.io.Numbers;
import org.berrywatch.io.TypedText;
import org.jspecify.annotations.Nullable;

/**
 * A POSCAR with the INCAR, KPOINTS and POTCAR beside it, as the template for other runs.
 *
 * @param potentials what a POTCAR is put together from, where none can be linked
 */
record VaspDeck(
    Poscar poscar,
    Optional<String> incar,
    Optional<KMesh> mesh,
    Optional<Path> potcar,
    List<Potential> potentials)
    implements Deck {
  /** In 1/Å, where nothing gives a mesh: about 7 × 7 × 7 for a cubic perovskite. */
  static final double SPACING = 0.25;

  static final String NO_INCAR =
      "No INCAR came with the structure, so a plain one was written: check ENCUT, and add spin if"
          + " you need it.";

  static final String PLAIN_INCAR =
      "PREC = Accurate\nENCUT = 520\nEDIFF = 1E-7\nISMEAR = 0\nSIGMA = 0.02\n";

  /** The tags that change the Hamiltonian or its basis. */
  private static final String SHARED =
      "ENCUT|PREC|GGA|METAGGA|XC|ISPIN|LSORBIT|LNONCOLLINEAR|LDAU(TYPE|[LUJ])?|LHFCALC|AEXX|HFSCREEN|LASPH|LUSE_VDW|EFIELD.*|NELECT|NUPDOWN";

  /** The deck of a POSCAR file, or of a folder with inputs or a finished run. */
  static Optional<Deck> find(Path path) {
    Path blamed = path;
    try {
      VaspFolder folder = VaspFolder.of(Files.isDirectory(path) ? path : Listing.parentOf(path));
      Optional<Path> potcar = folder.input("POTCAR");
      Optional<Path> file = Files.isDirectory(path) ? folder.input("POSCAR") : Optional.of(path);
      VaspOutput output = Files.isDirectory(path) ? finished(folder, file.isPresent()) : null;
      Poscar poscar;
      if (output != null) {
        poscar = new Poscar(output.structure().formula(), output.structure(), List.of());
      } else if (file.isPresent() && Poscar.looksLikeOne(file.get())) {
        blamed = file.get();
        poscar =
            Poscar.parse(
                TypedText.read(blamed), () -> potcar.map(VaspDeck::elements).orElse(List.of()));
      } else {
        return Optional.empty();
      }
      Optional<String> incar = Optional.empty();
      if (folder.input("INCAR").isPresent()) {
        blamed = folder.input("INCAR").get();
        incar = Optional.of(TypedText.read(blamed));
      } else if (output != null && folder.file("vasprun.xml").isPresent()) {
        incar = Optional.of(Vasprun.incar(output.file()));
      }
      Lattice lattice = poscar.structure().lattice();
      Optional<KMesh> mesh =
          Optional.of(
              KMesh.spaced(
                  lattice, VaspTags.ofIncar(incar.orElse("")).number("KSPACING", SPACING)));
      if (output != null && output.mesh() != null) {
        mesh = Optional.of(output.mesh());
      } else if (folder.input("KPOINTS").isPresent()) {
        blamed = folder.input("KPOINTS").get();
        String text = TypedText.read(blamed);
        if (text.isBlank()) {
          throw new IOException("it is empty");
        }
        mesh = new Kpoints(text).mesh(lattice);
      }
      return Optional.of(new VaspDeck(poscar, incar, mesh, potcar, List.of()));
    } catch (IOException | RuntimeException e) {
      throw RunProblem.badInput(blamed, e);
    }
  }

  private static @Nullable VaspOutput finished(VaspFolder folder, boolean hasInput) {
    try {
      return folder.names().stream().anyMatch(VaspFolder::isOutput)
          ? VaspOutputFiles.of(folder.path()).output()
          : null;
    } catch (RunProblem e) {
      // A run that failed leaves open which structure is meant; one that is under way has only its
      // input.
      if (hasInput && e.finding().code() == Finding.Code.INCOMPLETE) {
        return null;
      }
      throw e;
    }
  }

  static List<String> elements(Path potcar) {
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
    return new Structure(
        structure.lattice(),
        IntStream.range(0, structure.size())
            .mapToObj(
                i -> {
                  Atom atom = structure.atoms().get(i);
                  return i < moments.size() && Numbers.parse(moments.get(i)) < 0
                      ? new Atom(atom.label() + "↓", atom.element(), atom.position())
                      : atom;
                })
            .toList());
  }

  @Override
  public String code() {
    return Vasp.NAME;
  }

  @Override
  public Structure structure() {
    return withMoments(poscar.structure(), VaspTags.ofIncar(incar.orElse("")));
  }

  @Override
  public Map<String, String> settings() {
    var settings = new Hamiltonian();
    VaspTags.ofIncar(incar.orElse(PLAIN_INCAR))
        .values()
        .forEach((tag, value) -> settings.add(tag, tag.matches(SHARED) ? value : ""));
    return settings.toMap();
  }

  /** The POTCAR and the settings for each type fit only while every type keeps its place. */
  @Override
  public boolean canReorder(List<Integer> order) {
    List<String> labels = poscar.structure().labels();
    return incar.isPresent() && order.stream().map(labels::get).toList().equals(labels);
  }

  @Override
  public Inputs inputs(Structure target, List<Integer> order, KMesh grid) {
    List<Atom> atoms =
        IntStream.range(0, target.size())
            .mapToObj(i -> poscar.structure().atoms().get(order.get(i)).at(target.position(i)))
            .toList();
    var moved =
        new Poscar(
            poscar.comment(),
            new Structure(target.lattice(), atoms),
            poscar.flags().isEmpty()
                ? List.of()
                : order.stream().map(poscar.flags()::get).toList());
    var advice = new ArrayList<String>();
    if (incar.isEmpty()) {
      advice.add(NO_INCAR);
    }
    if (incar.filter(text -> VaspTags.ofIncar(text).values().isEmpty()).isPresent()) {
      advice.add("Warning: an INCAR is empty, so VASP's defaults apply, the cutoff among them.");
    }
    var texts =
        new TreeMap<>(
            Map.of("POSCAR", moved.text(), "INCAR", incar(order), "KPOINTS", Kpoints.text(grid)));
    if (potcar.isEmpty() && potentials.isEmpty()) {
      advice.add("Put your POTCAR in each folder.");
    } else if (potcar.isEmpty()) {
      texts.put("POTCAR", Potcar.joined(potentials));
    } else if (potcar.get().toFile().length() == 0) {
      advice.add("Warning: " + potcar.get() + " is empty.");
    }
    return new Inputs(
        texts,
        potcar
            .map(
                file ->
                    Map.of(
                        "POTCAR"
                            + (Compression.isCompressed(file)
                                ? file.toString().substring(file.toString().lastIndexOf('.'))
                                : ""),
                        file.toAbsolutePath()))
            .orElse(Map.of()),
        advice);
  }

  /** The user's own text, less the statements that are replaced below it. */
  private String incar(List<Integer> order) {
    String text = incar.orElse(PLAIN_INCAR);
    VaspTags tags = VaspTags.ofIncar(text);
    var replaced = new LinkedHashMap<String, String>();
    for (String tag : List.of("MAGMOM", "M_CONSTR")) {
      List<String> values = tags.list(tag);
      int width = tags.noncollinear() ? 3 : 1;
      if (values.size() >= width * order.size()
          && !order.equals(order.stream().sorted().toList())) {
        replaced.put(
            tag,
            order.stream()
                .flatMap(atom -> values.subList(width * atom, width * (atom + 1)).stream())
                .collect(Collectors.joining(" ")));
      }
    }
    replaced.put("LWAVE", ".TRUE.");
    replaced.put("NSW", "0");
    replaced.put("IBRION", "-1");
    if (tags.number("ICHARG", 2) % 10 == 1 || tags.number("ICHARG", 2) >= 10) {
      replaced.put("ICHARG", "2");
    }
    var removed =
        new ArrayList<>(
            List.of(
                "KSPACING",
                "KGAMMA",
                "IMAGES",
                "SPRING",
                "LCLIMB",
                "ICHAIN",
                "IOPT",
                "LBERRY",
                "IGPAR",
                "NPPSTR"));
    // These are the settings of a step that only looks at the states of an earlier run.
    if (tags.text("ALGO").matches("(?i)(none|nothing|eigenval).*")
        || tags.number("IALGO", 38) <= 3) {
      removed.addAll(List.of("ALGO", "IALGO", "NELM", "NELMIN", "ISTART"));
    }
    return edited(text, replaced, removed);
  }

  /** The routines behind LCALCPOL need each band on one core. */
  @Override
  public Inputs askingForPhases(Inputs inputs, KMesh grid) {
    return inputs.with(
        "INCAR",
        edited(
            Objects.requireNonNull(inputs.texts().get("INCAR")),
            Map.of("LCALCPOL", ".TRUE."),
            List.of("NCORE", "NPAR")));
  }

  static String edited(String text, Map<String, String> replaced, List<String> removed) {
    var kept = new StringBuilder();
    String dropped =
        Stream.concat(removed.stream(), replaced.keySet().stream())
            .collect(Collectors.joining("|", "(?i)\\s*(", ")\\s*=.*"));
    for (String line : text.replaceAll("\\\\[ \\t]*\n", " ").lines().toList()) {
      String statements = line.replaceFirst("[!#].*", "");
      String rest =
          Arrays.stream(statements.split(";", -1))
              .filter(s -> !s.matches(dropped))
              .collect(Collectors.joining(";"));
      if (!rest.isBlank() || statements.isBlank()) {
        kept.append((rest + line.substring(statements.length())).replace('\t', ' ')).append('\n');
      }
    }
    replaced.forEach((tag, value) -> kept.append(tag).append(" = ").append(value).append('\n'));
    return kept.toString();
  }
}
