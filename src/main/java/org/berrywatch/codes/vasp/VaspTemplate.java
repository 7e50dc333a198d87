package org.berrywatch.codes.vasp;

import static org.berrywatch.inputs.FittedSettings.text;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Elements;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Slab;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.FittedSettings;
import org.berrywatch.inputs.FittedSettings.Moments;
import org.berrywatch.inputs.Potential;
import org.berrywatch.inputs.SheetSetting;
import org.berrywatch.inputs.SheetSetting.Needs;
import org.berrywatch.inputs.Site;
import org.berrywatch.inputs.Species;
import org.berrywatch.inputs.Template;
import org.berrywatch.inputs.Tuning.Symptom;
import org.berrywatch.io.Compression;
import org.berrywatch.io.Listing;
import org.berrywatch.io.Numbers;
import org.berrywatch.io.TypedText;
import org.jspecify.annotations.Nullable;

/**
 * An INCAR, with any POSCAR, KPOINTS and POTCAR beside it, as the settings for other crystals.
 *
 * @param potcar the data sets of the POTCAR beside it
 * @param sources the files that its settings were read from
 * @param listed the lists in the INCAR whose owners are known, and which are written anew
 */
record VaspTemplate(
    Optional<String> incar,
    Optional<Kpoints> kpoints,
    List<Potential> potcar,
    Set<String> listed,
    List<Path> sources)
    implements Template.Dialect {
  /** The lists with an entry for each species, and what one gets that the template lacks. */
  private static final Map<String, String> HUBBARD =
      Map.of("LDAUL", "-1", "LDAUU", "0", "LDAUJ", "0");

  /** The same, but with a default that only VASP knows. They go if a species lacks its entry. */
  private static final List<String> OF_SPECIES =
      Numbers.words("RWIGS ROPT POMASS VCA VDW_C6 VDW_R0 VDW_C6AU VDW_R0AU VDW_ALPHA QUAD_EFG");

  private static final String KNOWN_TAGS =
      "ENCUT|PREC|EDIFF|ISMEAR|SIGMA|ISPIN|GGA|METAGGA|LREAL|ALGO|KSPACING|LDAU|NELM";

  static Template plain() {
    return read(
        Path.of("the plain INCAR"),
        List.of(),
        Optional.empty(),
        Optional.empty(),
        List.of(),
        null,
        List.of());
  }

  static Optional<Template> find(Path path) {
    return RunProblem.readingInput(path, () -> read(path));
  }

  private static Optional<Template> read(Path path) throws IOException {
    VaspFolder folder = VaspFolder.of(Files.isDirectory(path) ? path : Listing.parentOf(path));
    boolean isIncar = Files.isRegularFile(path) && !Poscar.looksLikeOne(path);
    Optional<Path> incar = isIncar ? Optional.of(path) : folder.input("INCAR");
    Optional<String> poscar =
        typed(Files.isRegularFile(path) && !isIncar ? Optional.of(path) : folder.input("POSCAR"));
    Optional<String> text = typed(incar);
    boolean known =
        isIncar
            ? Listing.nameOf(path).startsWith("INCAR")
                || tagsOf(text).values().keySet().stream().anyMatch(tag -> tag.matches(KNOWN_TAGS))
            : incar.isPresent() || poscar.isPresent();
    if (!known) {
      return Optional.empty();
    }
    List<Potential> potcar = folder.input("POTCAR").map(VaspTemplate::headers).orElse(List.of());
    List<String> elements = potcar.stream().map(Potential::element).toList();
    Structure own =
        poscar.map(given -> Poscar.parse(given, () -> elements).structure()).orElse(null);
    // The choice of potentials may also stand in a POTCAR.spec, or in the POSCAR's species line.
    Optional<String> spec = typed(folder.input("POTCAR.spec"));
    Optional<String> line = spec.or(() -> poscar.flatMap(all -> all.lines().skip(5).findFirst()));
    List<String> names =
        Numbers.words(line.orElse("")).stream()
            .map(name -> name.replaceFirst("/.*", ""))
            .takeWhile(name -> Elements.isSymbol(Elements.of(name)))
            // Every POSCAR has plain symbols there, so those choose nothing.
            .filter(name -> spec.isPresent() || !Elements.isSymbol(name))
            .toList();
    Optional<Kpoints> kpoints = typed(folder.input("KPOINTS")).map(Kpoints::new);
    List<Path> sources = Stream.concat(incar.stream(), folder.input("KPOINTS").stream()).toList();
    return Optional.of(read(incar.orElse(path), sources, text, kpoints, potcar, own, names));
  }

  private static VaspTags tagsOf(Optional<String> incar) {
    return VaspTags.ofIncar(incar.orElse(VaspDeck.PLAIN_INCAR));
  }

  private static Optional<String> typed(Optional<Path> file) throws IOException {
    return file.isPresent() ? Optional.of(TypedText.read(file.get())) : Optional.empty();
  }

  static List<Potential> headers(Path potcar) {
    try {
      return Potcar.headers(potcar);
    } catch (IOException e) {
      return List.of();
    }
  }

  private static Template read(
      Path file,
      List<Path> sources,
      Optional<String> incar,
      Optional<Kpoints> kpoints,
      List<Potential> potcar,
      @Nullable Structure own,
      List<String> names) {
    VaspTags tags = tagsOf(incar);
    List<String> elements =
        potcar.isEmpty()
            ? names.stream().map(Elements::of).toList()
            : potcar.stream().map(Potential::element).toList();
    List<String> labels =
        own != null ? own.labels().stream().distinct().toList() : VaspOutput.labels(elements);
    var listed = new TreeSet<String>();
    var byNumber = new ArrayList<Template.ByNumber>();
    for (String tag :
        Stream.concat(HUBBARD.keySet().stream().sorted(), OF_SPECIES.stream()).toList()) {
      int count = tags.list(tag).size();
      if (count > 0 && !labels.isEmpty() && count >= labels.size()) {
        listed.add(tag);
      } else if (count > 0 && (tags.flag("LDAU") || !HUBBARD.containsKey(tag))) {
        byNumber.add(new Template.ByNumber(tag, 0, count, false));
      }
    }
    var species = new ArrayList<Site>();
    for (String label : labels) {
      int type = species.size();
      Predicate<String> fits = name -> Elements.of(name).equals(Elements.of(label));
      Optional<Potential> potential =
          Stream.concat(potcar.stream().skip(type).limit(1), potcar.stream())
              .filter(one -> fits.test(one.element()))
              .findFirst();
      Optional<String> name =
          Stream.concat(names.stream().skip(type).limit(1), names.stream())
              .filter(fits)
              .findFirst();
      var settings = new TreeMap<String, String>();
      listed.forEach(tag -> settings.put(tag, text(Numbers.parse(tags.list(tag).get(type)))));
      String chosen = potential.map(Potential::name).or(() -> name).orElse("");
      species.add(Site.of(Species.of(label, chosen, potential, settings)));
    }
    List<Vector3> moments = moments(tags);
    boolean ownMoments = own != null && moments.size() >= own.size();
    if (ownMoments || moments.stream().distinct().count() == 1) {
      listed.add("MAGMOM");
      species.replaceAll(site -> new Site(site.species(), uniform(moments), Map.of()));
    } else if (!moments.isEmpty()) {
      byNumber.add(new Template.ByNumber("MAGMOM", moments.size(), 0, true));
    }
    Stream.of("M_CONSTR", "FERWE", "FERDO", "OCCEXT")
        .filter(tags.values()::containsKey)
        .forEach(tag -> byNumber.add(Template.ByNumber.uncounted(tag)));
    var atoms = new ArrayList<Site>();
    for (String label : own == null ? List.<String>of() : own.labels()) {
      Site site = species.get(labels.indexOf(label));
      atoms.add(ownMoments ? new Site(site.species(), moments.get(atoms.size()), Map.of()) : site);
    }
    var totals = new LinkedHashMap<String, Double>();
    Stream.of("NELECT", "NUPDOWN")
        .filter(tag -> tags.number(tag, -1) >= 0)
        .forEach(tag -> totals.put(tag, tags.number(tag, 0)));
    int bands = (int) tags.number("NBANDS", 0);
    var counts =
        new Template.Counts("NBANDS", bands, tags.noncollinear(), "NUPDOWN", "NELECT", totals);
    Optional<KMesh> mesh =
        kpoints
            .filter(given -> !given.isDensity())
            .flatMap(given -> given.mesh(new Lattice(Matrix3.IDENTITY)));
    var dialect = new VaspTemplate(incar, kpoints, potcar, listed, sources);
    return new Template(file, dialect, own, atoms, species, counts, mesh, byNumber);
  }

  private static List<Vector3> moments(VaspTags tags) {
    double[] values =
        tags.list("MAGMOM").stream().mapToDouble(value -> Numbers.parse(value) + 0.0).toArray();
    return tags.noncollinear()
        ? IntStream.range(0, values.length / 3).mapToObj(i -> Vector3.from(values, 3 * i)).toList()
        : Arrays.stream(values).mapToObj(value -> new Vector3(0, 0, value)).toList();
  }

  /** A moment that all of the template's atoms start with is for any atom. */
  private static Vector3 uniform(List<Vector3> moments) {
    return moments.stream().distinct().count() == 1 ? moments.get(0) : Vector3.ZERO;
  }

  @Override
  public Site plainSite(String element) {
    Optional<Potential> potential =
        potcar.stream().filter(one -> one.element().equals(element)).findFirst();
    var species =
        Species.of(element, potential.map(Potential::name).orElse(""), potential, Map.of());
    return new Site(species, uniform(moments(tagsOf(incar))), Map.of());
  }

  @Override
  public Optional<Potential> potentialAt(Path entry) {
    return Compression.ENDINGS.stream()
        .map(ending -> entry.resolve("POTCAR" + ending))
        .filter(Files::isRegularFile)
        .flatMap(file -> headers(file).stream())
        .findFirst()
        .map(own -> new Potential(own.file(), Listing.nameOf(entry), own.element(), own.valence()));
  }

  @Override
  public List<SheetSetting> sheetSettings() {
    return tagsOf(incar).text("IDIPOL").matches("[123].*")
        ? List.of(new SheetSetting("IDIPOL", Needs.AN_AXIS))
        : List.of();
  }

  @Override
  public String essence(String name, String text) {
    return switch (name) {
      case "INCAR" -> new TreeMap<>(VaspTags.ofIncar(text).values()).toString();
      case "POTCAR" -> "";
      default -> text;
    };
  }

  @Override
  public boolean hasSpin() {
    return tagsOf(incar).number("ISPIN", 1) == 2;
  }

  @Override
  public Map<Symptom, String> symptoms() {
    return Map.of(
        Symptom.SOLVER,
            "ZHEGV failed|ZPOTRF failed|Error EDDDAV|Sub-Space-Matrix is not hermitian|PSSYEVX",
        Symptom.ERROR, "I REFUSE TO CONTINUE|VERY BAD NEWS");
  }

  @Override
  public double smearing() {
    return tagsOf(incar).number("ISMEAR", 1) < -1 ? 0 : tagsOf(incar).number("SIGMA", 0.2);
  }

  @Override
  public boolean relaxes() {
    VaspTags tags = tagsOf(incar);
    return tags.number("NSW", 0) > 0
        && tags.number("IBRION", 0) >= 1
        && tags.number("IBRION", 0) <= 3;
  }

  /** VASP wants the atoms sorted by species. */
  @Override
  public Deck deck(FittedSettings fitted) {
    List<Species> species = fitted.species();
    List<String> labels = VaspOutput.labels(species.stream().map(Species::element).toList());
    Structure structure = fitted.structure();
    var atoms = new ArrayList<Atom>();
    var moments = new ArrayList<Vector3>();
    for (int type = 0; type < species.size(); type++) {
      for (int i = 0; i < structure.size(); i++) {
        if (fitted.sites().get(i).species().equals(species.get(type))) {
          atoms.add(new Atom(labels.get(type), species.get(type).element(), structure.position(i)));
          moments.add(fitted.sites().get(i).moment());
        }
      }
    }
    VaspTags tags = tagsOf(incar);
    Optional<KMesh> mesh =
        kpoints.isEmpty()
            ? Optional.of(VaspDeck.spaced(structure.lattice(), tags))
            : fitted.mesh().or(() -> kpoints.get().mesh(structure.lattice()));
    // A POTCAR for other species would run without complaint, and give nonsense.
    List<Potential> potentials =
        species.stream().flatMap(kind -> kind.potential().stream()).toList();
    boolean whole = potentials.size() == species.size();
    var advice = new ArrayList<>(fitted.advice());
    if (incar.isEmpty()) {
      advice.add(0, VaspDeck.NO_INCAR);
    }
    return new VaspDeck(
        new Poscar(structure.formula(), new Structure(structure.lattice(), atoms), List.of()),
        Optional.of(incar(fitted, moments, tags)),
        mesh,
        whole && potentials.equals(potcar) ? Optional.of(potcar.get(0).file()) : Optional.empty(),
        whole ? potentials : List.of(),
        sources,
        advice);
  }

  private String incar(FittedSettings fitted, List<Vector3> moments, VaspTags tags) {
    Incar edited = new Incar(incar.orElse(VaspDeck.PLAIN_INCAR)).remove("NG[XYZ]F?");
    for (String tag : listed) {
      List<String> values =
          fitted.species().stream()
              .map(kind -> kind.settings().getOrDefault(tag, HUBBARD.getOrDefault(tag, "")))
              .toList();
      if (values.contains("")) {
        edited.remove(tag);
      } else {
        edited.set(tag, String.join(" ", values));
      }
    }
    fitted.bands().ifPresent(bands -> edited.set("NBANDS", String.valueOf(bands)));
    fitted.totals().forEach((tag, value) -> edited.set(tag, text(value)));
    if (fitted.slab().isPresent()) {
      // VASP puts the jump half a cell away from DIPOL.
      Slab slab = fitted.slab().get();
      edited.set("IDIPOL", String.valueOf(slab.axis() + 1));
      edited.set("DIPOL", text(Vector3.of(i -> i == slab.axis() ? slab.centre() : 0.5).toList()));
    }
    boolean vectors = tags.noncollinear() || fitted.moments() == Moments.CRYSTAL_NONCOLLINEAR;
    if (fitted.moments() != Moments.TEMPLATE) {
      edited.remove("SAXIS");
      edited.set(vectors ? "LNONCOLLINEAR" : "ISPIN", vectors ? ".TRUE." : "2");
      if (vectors) {
        edited.remove("ISPIN|NUPDOWN");
      }
    }
    if (fitted.moments() != Moments.TEMPLATE || listed.contains("MAGMOM")) {
      var values = new ArrayList<Double>();
      moments.forEach(moment -> values.addAll(vectors ? moment.toList() : List.of(moment.z())));
      edited.set("MAGMOM", text(values));
    }
    return edited.text();
  }
}
