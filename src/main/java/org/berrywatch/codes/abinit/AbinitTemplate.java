package org.berrywatch.codes.abinit;

import static org.berrywatch.inputs.FittedSettings.text;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Elements;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Units;
import org.berrywatch.crystal.Vector3;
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
import org.berrywatch.io.Listing;
import org.berrywatch.io.Numbers;
import org.berrywatch.io.TypedText;

/** One dataset of an ABINIT input, as the settings for other crystals. */
record AbinitTemplate(AbinitInput input) implements Template.Dialect {
  /**
   * The variables with a value for each type, and the value for a type that the template lacks. A
   * variable without such a value goes, which leaves the choice to ABINIT.
   */
  private static final Map<String, String> OF_TYPES =
      Map.ofEntries(
          Map.entry("lpawu", "-1"),
          Map.entry("upawu", "0"),
          Map.entry("jpawu", "0"),
          Map.entry("lexexch", "-1"),
          Map.entry("f4of2_sla", "-1"),
          Map.entry("f6of2_sla", "-1"),
          Map.entry("so_psp", "1"),
          Map.entry("constraint_kind", "0"),
          Map.entry("quadmom", "0"),
          Map.entry("corecs", "0"),
          Map.entry("ptcharge", "0"),
          Map.entry("amu", ""),
          Map.entry("ratsph", ""));

  private static final Set<String> ENERGIES = Set.of("upawu", "jpawu");

  /** Whether a file of any name sets ABINIT's cutoff, which no other code calls ecut. */
  static boolean isOne(Path file) throws IOException {
    return Files.isRegularFile(file)
        && Files.size(file) <= TypedText.MAX_BYTES
        && Pattern.compile("(?im)^([^#!\\n]*\\s)?ecut\\d*[\\s=]+[.\\d]")
            .matcher(TypedText.withPlainBlanks(TypedText.read(file)))
            .find();
  }

  static Template read(AbinitInput input) {
    if (input.has("mixalch")) {
      throw new IllegalArgumentException(
          "its mixalch mixes elements, which cannot be carried to another crystal");
    }
    List<String> names = input.pseudopotentials();
    Path folder = input.path("pp_dirpath").orElse(Listing.parentOf(input.file()));
    int count =
        input.has("znucl")
            ? input.numbers("znucl", input.has("ntypat") ? (int) input.number("ntypat", 1) : 0)
                .length
            : names.size();
    var byNumber = new ArrayList<Template.ByNumber>();
    List<String> ofTypes = OF_TYPES.keySet().stream().filter(input::has).sorted().toList();
    if (count == 0) {
      ofTypes.forEach(
          name ->
              byNumber.add(new Template.ByNumber(name, 0, input.numbers(name, 0).length, false)));
    }
    var listed = new ArrayList<Site>();
    for (int type = 0; type < count; type++) {
      String name = type < names.size() ? names.get(type) : "";
      Optional<Potential> potential = PspHeader.read(folder.resolve(name));
      String element =
          input.has("znucl")
              ? Elements.ofNumber((int) Math.round(input.numbers("znucl", count)[type]))
              : potential
                  .map(Potential::element)
                  .orElseGet(() -> Elements.of(name.replaceFirst("(.*/)?[-\\d_]*", "")));
      if (potential.filter(header -> !header.element().equals(element)).isPresent()) {
        throw new IllegalArgumentException(
            "its znucl has " + element + " where " + name + " is for " + potential.get().element());
      }
      var settings = new TreeMap<String, String>();
      for (String variable : ofTypes) {
        double unit = ENERGIES.contains(variable) ? Units.HARTREE : 1;
        settings.put(variable, text(input.numbers(variable, count)[type] * unit));
      }
      listed.add(Site.of(Species.of(element + (type + 1), name, potential, settings)));
    }
    Structure own = input.hasPositions() ? input.structure() : null;
    for (String name : own == null ? AbinitDeck.atomVariables(input) : List.<String>of()) {
      int atoms = input.numbers(name, 0).length / AbinitDeck.width(name);
      byNumber.add(new Template.ByNumber(name, atoms, 0, name.equals("spinat")));
    }
    Stream.of("dmatpawu", "occ")
        .filter(input::has)
        .forEach(name -> byNumber.add(Template.ByNumber.uncounted(name)));
    var totals = new LinkedHashMap<String, Double>();
    // A target of −99.99 leaves the moment free.
    Stream.of("spinmagntarget", "charge", "cellcharge")
        .filter(name -> input.number(name, -100) > -99)
        .forEach(name -> totals.put(name, input.number(name, 0)));
    List<Site> atoms = own == null ? List.of() : atoms(input, listed);
    int bands = (int) input.number("nband", 0);
    boolean spinors = input.number("nspinor", 1) == 2;
    var counts = new Template.Counts("nband", bands, spinors, "spinmagntarget", "", totals);
    var dialect = new AbinitTemplate(input);
    return new Template(input.file(), dialect, own, atoms, listed, counts, input.mesh(), byNumber);
  }

  private static List<Site> atoms(AbinitInput input, List<Site> listed) {
    List<Integer> types = input.types();
    int count = types.size();
    var values = new TreeMap<String, double[]>();
    for (String name : AbinitDeck.atomVariables(input)) {
      values.put(name, input.numbers(name, AbinitDeck.width(name) * count));
    }
    double[] moments = Objects.requireNonNullElse(values.remove("spinat"), new double[3 * count]);
    var atoms = new ArrayList<Site>();
    for (int type : types) {
      int atom = atoms.size();
      var settings = new TreeMap<String, String>();
      values.forEach((name, all) -> settings.put(name, share(all, all.length / count, atom)));
      atoms.add(new Site(listed.get(type).species(), Vector3.from(moments, 3 * atom), settings));
    }
    return atoms;
  }

  private static String share(double[] values, int width, int atom) {
    return text(Arrays.stream(values, width * atom, width * (atom + 1)).boxed().toList());
  }

  @Override
  public Optional<Potential> potentialAt(Path entry) {
    return PspHeader.read(entry);
  }

  @Override
  public List<SheetSetting> sheetSettings() {
    return input.number("icutcoul", 0) == 2
        ? List.of(new SheetSetting("icutcoul 2", Needs.ALONG_C))
        : List.of();
  }

  @Override
  public boolean needsTotalMoment() {
    return input.number("occopt", 1) < 2;
  }

  @Override
  public boolean hasSpin() {
    return input.number("nsppol", 1) == 2 || input.number("nspden", 1) == 2;
  }

  @Override
  public Map<Symptom, String> symptoms() {
    return Map.of(
        Symptom.METAL, "Initialization of occ\\b[^!]*occopt",
        Symptom.SOLVER, "(?i)problem in (abi_)?[xz]?(hegv|potrf|heev)",
        Symptom.STILL_MOVING, "ntime= *\\d+ was not enough Broyd/MD steps",
        Symptom.ERROR, "--- !(ERROR|BUG)");
  }

  @Override
  public double smearing() {
    return input.number("occopt", 1) > 2 ? input.number("tsmear", 0.01) * Units.HARTREE : 0;
  }

  @Override
  public boolean relaxes() {
    return input.number("ionmov", 0) > 0 || input.has("geoopt");
  }

  @Override
  public Deck deck(FittedSettings fitted) {
    var variables = new LinkedHashMap<>(input.variables());
    List.of("ngfft", "ngfftdg", "npsp").forEach(variables::remove);
    List<Species> species = fitted.species();
    List<Integer> numbers =
        species.stream().map(kind -> Elements.numberOf(kind.element())).toList();
    variables.put("ntypat", List.of(String.valueOf(species.size())));
    variables.put("znucl", numbers.stream().map(String::valueOf).toList());
    writePotentials(fitted, variables);
    if (input.has("znucl") || input.has("pseudos")) {
      writeTypes(species, variables);
    }
    fitted.bands().ifPresent(bands -> variables.put("nband", List.of(String.valueOf(bands))));
    fitted.totals().forEach((name, value) -> variables.put(name, List.of(text(value))));
    writeAtoms(fitted, variables);
    var written = new AbinitInput(input.file(), variables);
    List<Integer> types =
        fitted.sites().stream().map(site -> species.indexOf(site.species())).toList();
    List<Vector3> positions = fitted.structure().atoms().stream().map(Atom::position).toList();
    Structure structure =
        AtomLabels.structure(
            fitted.structure().lattice(), positions, types, numbers, written.moments(types.size()));
    boolean modern = written.has("pseudos");
    return new AbinitDeck(written, structure, types, fitted.mesh(), modern, fitted.advice());
  }

  /** An input for ABINIT 8 names no potentials, and may stay so. */
  private void writePotentials(FittedSettings fitted, Map<String, List<String>> variables) {
    List<Species> species = fitted.species();
    List<String> lacking =
        species.stream()
            .filter(kind -> kind.potentialName().isEmpty())
            .map(Species::element)
            .toList();
    if (lacking.isEmpty()) {
      String names = species.stream().map(Species::potentialName).collect(Collectors.joining(", "));
      variables.put("pseudos", AbinitDeck.quoted(names));
      fitted
          .potentialFolder()
          .ifPresent(folder -> variables.put("pp_dirpath", AbinitDeck.quoted(folder.toString())));
    } else if (input.has("pseudos")) {
      String remedy = "Add that type to the template, or give --pseudos a folder of potentials.";
      throw fitted.refusal(input.file(), "its znucl has no " + String.join(", ", lacking), remedy);
    }
  }

  private void writeTypes(List<Species> species, Map<String, List<String>> variables) {
    for (String name : OF_TYPES.keySet().stream().filter(input::has).toList()) {
      var values = new ArrayList<String>();
      species.forEach(
          kind -> values.add(kind.settings().getOrDefault(name, OF_TYPES.getOrDefault(name, ""))));
      if (ENERGIES.contains(name)) {
        values.add("eV");
      }
      variables.compute(name, (key, old) -> values.contains("") ? null : values);
    }
    if (variables.getOrDefault("lpawu", List.of("")).stream().allMatch("-1"::equals)) {
      List.of("usepawu", "lpawu", "upawu", "jpawu", "dmatpuopt").forEach(variables::remove);
    }
  }

  private void writeAtoms(FittedSettings fitted, Map<String, List<String>> variables) {
    boolean own = input.hasPositions();
    for (String name : own ? AbinitDeck.atomVariables(input) : List.<String>of()) {
      String zeros = "0 ".repeat(AbinitDeck.width(name));
      var values = new ArrayList<String>();
      for (Site site : fitted.sites()) {
        values.addAll(Numbers.words(site.settings().getOrDefault(name, zeros)));
      }
      variables.put(name, values);
    }
    if (fitted.moments() != Moments.TEMPLATE || (own && input.has("spinat"))) {
      var values = new ArrayList<String>();
      fitted.sites().forEach(site -> site.moment().toList().forEach(x -> values.add(text(x))));
      variables.put("spinat", values);
    }
    if (fitted.moments() == Moments.CRYSTAL_NONCOLLINEAR) {
      List.of("nsppol", "spinmagntarget").forEach(variables::remove);
      if (input.number("nspinor", 1) == 1) {
        // Spinors turn spin-orbit coupling on unless they are told not to.
        variables.put("so_psp", Collections.nCopies(fitted.species().size(), "0"));
        variables.put("pawspnorb", List.of("0"));
      }
      variables.put("kptopt", List.of("4"));
      variables.put("nspden", List.of("4"));
      variables.put("nspinor", List.of("2"));
    } else if (fitted.moments() == Moments.CRYSTAL_COLLINEAR) {
      variables.remove("nspden");
      variables.put("nsppol", List.of("2"));
      if (needsTotalMoment()) {
        variables.put("spinmagntarget", List.of(String.valueOf(fitted.netMoment())));
      }
    }
  }
}
