package org.berrywatch.codes.vasp;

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
import java.util.stream.Collectors;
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
import org.berrywatch.inputs.AdvisedDeck;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.FittedSettings;
import org.berrywatch.inputs.Potential;
import org.berrywatch.inputs.SheetSetting;
import org.berrywatch.inputs.Site;
import org.berrywatch.inputs.Species;
import org.berrywatch.inputs.Template;
import org.berrywatch.inputs.Tuning;
import org.berrywatch.io.Compression;
import org.berrywatch.io.Listing;
import org.berrywatch.io.Numbers;
import org.berrywatch.io.TypedText;
import org.jspecify.annotations.Nullable;

/**
 * An INCAR, with any POSCAR, KPOINTS and POTCAR beside it, as the settings for other crystals.
 *
 * @param potcar the data sets of the POTCAR beside it
 * @param listed the lists in the INCAR whose owners are known, and which are written anew
 */
record VaspTemplate(
    Optional<String> incar, Optional<Kpoints> kpoints, List<Potential> potcar, Set<String> listed)
    implements Template.Dialect {
  /** The lists with an entry for each species, and what one gets that the template lacks. */
  private static final Map<String, String> HUBBARD =
      Map.of("LDAUL", "-1", "LDAUU", "0", "LDAUJ", "0");

  /** The same, but with a default that only VASP knows. They go if a species lacks its entry. */
  private static final List<String> OF_SPECIES =
      List.of(
          "RWIGS",
          "ROPT",
          "POMASS",
          "VCA",
          "VDW_C6",
          "VDW_R0",
          "VDW_C6AU",
          "VDW_R0AU",
          "VDW_ALPHA",
          "QUAD_EFG");

  private static final String KNOWN_TAGS =
      "ENCUT|PREC|EDIFF|ISMEAR|SIGMA|ISPIN|GGA|METAGGA|LREAL|ALGO|KSPACING|LDAU|NELM";

  static Template plain() {
    return read(
        Path.of("the plain INCAR"), Optional.empty(), Optional.empty(), List.of(), null, List.of());
  }

  static Optional<Template> find(Path path) {
    try {
      VaspFolder folder = VaspFolder.of(Files.isDirectory(path) ? path : Listing.parentOf(path));
      boolean isIncar = Files.isRegularFile(path) && !Poscar.looksLikeOne(path);
      Optional<Path> incar = isIncar ? Optional.of(path) : folder.input("INCAR");
      Optional<String> poscar =
          text(Files.isRegularFile(path) && !isIncar ? Optional.of(path) : folder.input("POSCAR"));
      Optional<String> text = text(incar);
      boolean known =
          isIncar
              ? Listing.nameOf(path).startsWith("INCAR")
                  || VaspTags.ofIncar(text.orElse("")).values().keySet().stream()
                      .anyMatch(tag -> tag.matches(KNOWN_TAGS))
              : incar.isPresent() || poscar.isPresent();
      if (!known) {
        return Optional.empty();
      }
      List<Potential> potcar = folder.input("POTCAR").map(VaspTemplate::headers).orElse(List.of());
      Structure own =
          poscar
              .map(
                  given ->
                      Poscar.parse(given, () -> potcar.stream().map(Potential::element).toList())
                          .structure())
              .orElse(null);
      // The choice of potentials may also stand in a POTCAR.spec, or in the POSCAR's line of
      // species.
      List<String> names =
          text(folder.input("POTCAR.spec"))
              .or(() -> poscar.flatMap(given -> given.lines().skip(5).findFirst()))
              .map(Numbers::words)
              .orElse(List.of())
              .stream()
              .map(name -> name.replaceFirst("/.*", ""))
              .takeWhile(name -> Elements.isSymbol(Elements.of(name)))
              // Every POSCAR has plain symbols there, so those choose nothing.
              .filter(name -> folder.input("POTCAR.spec").isPresent() || !Elements.isSymbol(name))
              .toList();
      return Optional.of(
          read(
              incar.orElse(path),
              text,
              text(folder.input("KPOINTS")).map(Kpoints::new),
              potcar,
              own,
              names));
    } catch (IOException | RuntimeException e) {
      throw RunProblem.badInput(path, e);
    }
  }

  private static Optional<String> text(Optional<Path> file) throws IOException {
    return file.isPresent() ? Optional.of(TypedText.read(file.get())) : Optional.empty();
  }

  private static List<Potential> headers(Path potcar) {
    try {
      return Potcar.headers(potcar);
    } catch (IOException e) {
      return List.of();
    }
  }

  private static Template read(
      Path file,
      Optional<String> incar,
      Optional<Kpoints> kpoints,
      List<Potential> potcar,
      @Nullable Structure own,
      List<String> names) {
    VaspTags tags = VaspTags.ofIncar(incar.orElse(""));
    List<String> labels =
        own != null
            ? own.labels().stream().distinct().toList()
            : VaspOutput.labels(
                potcar.isEmpty()
                    ? names.stream().map(Elements::of).toList()
                    : potcar.stream().map(Potential::element).toList());
    var listed = new TreeSet<String>();
    var byNumber = new ArrayList<Template.ByNumber>();
    for (String tag :
        Stream.concat(HUBBARD.keySet().stream().sorted(), OF_SPECIES.stream()).toList()) {
      int count = tags.list(tag).size();
      if (count > 0 && !labels.isEmpty() && count >= labels.size()) {
        listed.add(tag);
      } else if (count > 0 && (tags.flag("LDAU") || !HUBBARD.containsKey(tag))) {
        byNumber.add(new Template.ByNumber(tag, 0, count));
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
      species.add(
          Site.of(
              Species.of(
                  label,
                  potential.map(Potential::name).or(() -> name).orElse(""),
                  potential,
                  listed.stream()
                      .collect(
                          Collectors.toMap(
                              tag -> tag,
                              tag ->
                                  FittedSettings.text(Numbers.parse(tags.list(tag).get(type))))))));
    }
    List<Vector3> moments = moments(tags);
    boolean ownMoments = own != null && moments.size() >= own.size();
    if (ownMoments || moments.stream().distinct().count() == 1) {
      listed.add("MAGMOM");
      species.replaceAll(site -> new Site(site.species(), uniform(moments), Map.of()));
    } else if (!moments.isEmpty()) {
      byNumber.add(new Template.ByNumber("MAGMOM", moments.size(), 0));
    }
    Stream.of("M_CONSTR", "FERWE", "FERDO", "OCCEXT")
        .filter(tags.values()::containsKey)
        .forEach(tag -> byNumber.add(new Template.ByNumber(tag, 0, 0)));
    var atoms = new ArrayList<Site>();
    for (String label : own == null ? List.<String>of() : own.labels()) {
      Site site = species.get(labels.indexOf(label));
      atoms.add(ownMoments ? new Site(site.species(), moments.get(atoms.size()), Map.of()) : site);
    }
    var totals = new LinkedHashMap<String, Double>();
    Stream.of("NELECT", "NUPDOWN")
        .filter(tag -> tags.number(tag, -1) >= 0)
        .forEach(tag -> totals.put(tag, tags.number(tag, 0)));
    return new Template(
        file,
        new VaspTemplate(incar, kpoints, potcar, listed),
        own,
        atoms,
        species,
        new Template.Counts(
            "NBANDS",
            IntStream.of((int) tags.number("NBANDS", 0)).filter(count -> count > 0).findFirst(),
            tags.noncollinear(),
            "NUPDOWN",
            totals),
        kpoints
            .filter(given -> !given.isDensity())
            .flatMap(given -> given.mesh(new Lattice(Matrix3.IDENTITY))),
        byNumber);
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
    return new Site(
        Species.of(element, potential.map(Potential::name).orElse(""), potential, Map.of()),
        uniform(moments(VaspTags.ofIncar(incar.orElse("")))),
        Map.of());
  }

  @Override
  public Optional<Potential> potentialAt(Path entry) {
    return Compression.ENDINGS.stream()
        .map(ending -> entry.resolve("POTCAR" + ending))
        .filter(Files::isRegularFile)
        .flatMap(file -> headers(file).stream())
        .findFirst()
        .map(
            header ->
                new Potential(
                    header.file(), Listing.nameOf(entry), header.element(), header.valence()));
  }

  @Override
  public List<SheetSetting> sheetSettings() {
    return VaspTags.ofIncar(incar.orElse("")).text("IDIPOL").matches("[123].*")
        ? List.of(new SheetSetting("IDIPOL", SheetSetting.Needs.AN_AXIS))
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
    return VaspTags.ofIncar(incar.orElse("")).number("ISPIN", 1) == 2;
  }

  @Override
  public Tuning tuning() {
    return new VaspTuning(VaspTags.ofIncar(incar.orElse(VaspDeck.PLAIN_INCAR)));
  }

  /** VASP wants the atoms sorted by species. */
  @Override
  public Deck deck(FittedSettings carried) {
    List<Species> species = carried.species();
    List<String> labels = VaspOutput.labels(species.stream().map(Species::element).toList());
    Structure structure = carried.structure();
    var atoms = new ArrayList<Atom>();
    var moments = new ArrayList<Vector3>();
    for (int type = 0; type < species.size(); type++) {
      for (int i = 0; i < structure.size(); i++) {
        if (carried.sites().get(i).species().equals(species.get(type))) {
          atoms.add(new Atom(labels.get(type), species.get(type).element(), structure.position(i)));
          moments.add(carried.sites().get(i).moment());
        }
      }
    }
    VaspTags tags = VaspTags.ofIncar(incar.orElse(""));
    Optional<KMesh> mesh =
        kpoints.isEmpty()
            ? Optional.of(
                KMesh.spaced(structure.lattice(), tags.number("KSPACING", VaspDeck.SPACING)))
            : carried.mesh().or(() -> kpoints.get().mesh(structure.lattice()));
    // A POTCAR for other species would run without complaint, and give nonsense.
    List<Potential> potentials =
        species.stream().flatMap(kind -> kind.potential().stream()).toList();
    boolean whole = potentials.size() == species.size();
    return new AdvisedDeck(
        new VaspDeck(
            new Poscar(structure.formula(), new Structure(structure.lattice(), atoms), List.of()),
            Optional.of(incar(carried, moments, tags)),
            mesh,
            potcar.stream()
                .map(Potential::file)
                .findFirst()
                .filter(file -> whole && potentials.equals(potcar)),
            whole ? potentials : List.of()),
        incar.isEmpty() ? List.of(VaspDeck.NO_INCAR) : List.of());
  }

  private String incar(FittedSettings carried, List<Vector3> moments, VaspTags tags) {
    var replaced = new LinkedHashMap<String, String>();
    var removed = new ArrayList<>(List.of("NG[XYZ]F?"));
    for (String tag : listed) {
      List<String> values =
          carried.species().stream()
              .map(kind -> kind.settings().getOrDefault(tag, HUBBARD.getOrDefault(tag, "")))
              .toList();
      if (values.contains("")) {
        removed.add(tag);
      } else {
        replaced.put(tag, String.join(" ", values));
      }
    }
    carried.bands().ifPresent(bands -> replaced.put("NBANDS", String.valueOf(bands)));
    carried.totals().forEach((tag, value) -> replaced.put(tag, FittedSettings.text(value)));
    if (carried.slab().isPresent()) {
      // VASP puts the jump half a cell away from DIPOL.
      Slab slab = carried.slab().get();
      replaced.put("IDIPOL", String.valueOf(slab.axis() + 1));
      replaced.put(
          "DIPOL",
          IntStream.range(0, 3)
              .mapToObj(axis -> FittedSettings.text(axis == slab.axis() ? slab.centre() : 0.5))
              .collect(Collectors.joining(" ")));
    }
    boolean vectors =
        tags.noncollinear() || carried.moments() == FittedSettings.Moments.CRYSTAL_NONCOLLINEAR;
    if (carried.moments() != FittedSettings.Moments.TEMPLATE) {
      removed.add("SAXIS");
      replaced.put(vectors ? "LNONCOLLINEAR" : "ISPIN", vectors ? ".TRUE." : "2");
      if (vectors) {
        replaced.remove("NUPDOWN");
        removed.addAll(List.of("ISPIN", "NUPDOWN"));
      }
    }
    if (carried.moments() != FittedSettings.Moments.TEMPLATE || listed.contains("MAGMOM")) {
      replaced.put(
          "MAGMOM",
          moments.stream()
              .flatMap(moment -> vectors ? moment.toList().stream() : Stream.of(moment.z()))
              .map(FittedSettings::text)
              .collect(Collectors.joining(" ")));
    }
    return VaspDeck.edited(incar.orElse(VaspDeck.PLAIN_INCAR), replaced, removed);
  }
}
