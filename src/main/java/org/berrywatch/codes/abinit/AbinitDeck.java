package org.berrywatch.codes.abinit;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.Hamiltonian;
import org.berrywatch.dft.KMesh;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.FittedSettings;
import org.berrywatch.inputs.InputAdvice;
import org.berrywatch.inputs.Potential;
import org.berrywatch.inputs.Tuning;
import org.berrywatch.io.Listing;
import org.berrywatch.io.Numbers;

/**
 * One dataset of an ABINIT input, as the template for static runs.
 *
 * @param types of the structure's atoms, from 0
 * @param modern whether it is for version 9 or later, which names its files in the input
 * @param advice on how it was made from a template
 */
record AbinitDeck(
    AbinitInput input,
    Structure structure,
    List<Integer> types,
    Optional<KMesh> mesh,
    boolean modern,
    List<InputAdvice> advice)
    implements Deck {
  private static final String MESH =
      "ngkpt|nshiftk|shiftk|kptrlatt|kptrlen|nkpt|kpt|kptnrm|wtk|kptbounds|ndivk|ndivsm|prtkpt";

  /** What would move the atoms, belong to another run or structure, or lose the wavefunctions. */
  private static final String UNWANTED =
      "ionmov|geoopt|moldyn|optcell|dilatmx|ntime|tolmxf|tolmxde|restartxf|strtarget|strfact|[in]atfix[xyz]?|imgmov|nimage|ntimimage"
          + "|berrystep|rfdir|get.*|ird.*|nsym|symrel|tnons|symafm|chksymtnons|chksymbreak|chkprim|prtwf|write_files|output_file|(in|out|tmp)data_prefix|pp_dirpath";

  private static final String SHARED =
      "ecut|ecutsm|pawecutdg|ixc|nsppol|nspinor|nspden|usepawu|[luj]pawu|pawspnorb|so_psp|charge|cellcharge|spinmagntarget";

  private static final List<String> RELAXATION =
      Numbers.words("ionmov geoopt optcell dilatmx ntime tolmxf tolmxde strtarget strfact");

  /** ABINIT drops the end of a long line without a word. */
  private static final int LINE = 100;

  static AbinitDeck of(AbinitInput input) {
    Structure structure = input.structure();
    return new AbinitDeck(
        input, structure, input.types(), input.mesh(), input.has("pseudos"), List.of());
  }

  /** The input of a finished run, with the structure that it ended at. */
  static AbinitDeck of(AbinitInput input, WfkHeader header, Lattice cell) {
    // An input that takes its structure from a file has no types of its own.
    input.variables().put("ntypat", List.of(String.valueOf(header.species().size())));
    List<String> numbers =
        header.species().stream().map(species -> String.valueOf(species.number())).toList();
    input.variables().put("znucl", numbers);
    Structure structure = header.structure(cell, input.moments(header.types().size()));
    Optional<KMesh> mesh = header.box().or(input::mesh);
    boolean modern = !header.version().startsWith("8");
    return new AbinitDeck(input, structure, header.types(), mesh, modern, List.of());
  }

  @Override
  public String code() {
    return Abinit.NAME;
  }

  /** An occupation matrix is given for each correlated atom in turn. */
  @Override
  public boolean canReorder(List<Integer> order) {
    return !input.has("dmatpawu");
  }

  @Override
  public Map<String, String> settings() {
    var settings = new Hamiltonian();
    for (String name :
        input.variables().keySet().stream().filter(key -> key.matches(SHARED)).toList()) {
      settings.add(
          name,
          Arrays.stream(input.numbers(name, 0))
              .mapToObj(String::valueOf)
              .collect(Collectors.joining(" ")));
    }
    input.pseudopotentials().forEach(name -> settings.add("pseudos", name));
    return settings.toMap();
  }

  @Override
  public Inputs inputs(Structure target, List<Integer> order, KMesh grid, Tuning tuning) {
    var notes = new ArrayList<InputAdvice>();
    var kept = new LinkedHashMap<>(input.variables());
    kept.keySet()
        .removeIf(name -> name.matches(AbinitInput.GEOMETRY + "|" + MESH + "|" + UNWANTED));
    atomVariables(input).forEach(kept::remove);
    makeStatic(kept);
    if (modern) {
      findPseudopotentials(notes).ifPresent(folder -> kept.put("pp_dirpath", quoted(folder)));
      kept.put("chksymtnons", List.of("0"));
    } else {
      notes.add(
          InputAdvice.note(
              "The input names no pseudopotentials, as for ABINIT 8: put a files file in each"
                  + " folder."));
    }
    if (input.number("occopt", 1) == 2) {
      notes.add(
          InputAdvice.note(
              "occopt 2 lists bands and occupations for each k-point: check them in each"
                  + " scf.abi."));
    }
    // The origin is the polar structure's, the cell may not be primitive, and all runs need one
    // mesh.
    set(kept, "prtwf 1", "chkprim 0", "chksymbreak 0");
    set(kept, "ngkpt " + grid.n1() + " " + grid.n2() + " " + grid.n3(), "nshiftk 1");
    set(kept, "shiftk " + Deck.exact(grid.offset()), "acell 3*1.0 Angstrom");
    kept.put("rprim", List.of("\n" + Deck.rows(target.lattice())));
    set(kept, "natom " + target.size());
    kept.put("typat", order.stream().map(atom -> String.valueOf(types.get(atom) + 1)).toList());
    kept.put(
        "xred", target.atoms().stream().map(atom -> "\n" + Deck.row(atom.position())).toList());
    for (String name : atomVariables(input)) {
      kept.put(name, reordered(name, order));
    }
    tune(kept, tuning);
    var text = new StringBuilder();
    kept.forEach((name, values) -> append(text, name, values));
    return new Inputs(Map.of("scf.abi", text.toString()), Map.of(), notes)
        .advising(advice)
        .madeFrom(List.of(input.file()));
  }

  /** ABINIT adds empty bands by itself unless nband or fband says otherwise. */
  @Override
  public Deck withEmptyBands() {
    double given = input.number("nband", 0);
    double filled = filledBands();
    // A finite field allows no empty band, and a list of occupations says how many there are.
    if (given > filled
        || (isSmeared() && Double.isNaN(filled))
        || appliesField()
        || input.has("occ")) {
      return this;
    }
    var variables = new LinkedHashMap<>(input.variables());
    if (given > 0) {
      // Bands that are spread over processes come in whole blocks.
      double block = input.number("npband", 1) * input.number("bandpp", 1);
      double bands =
          block * Math.ceil(Deck.bandsAbove(Double.isNaN(filled) ? given : filled) / block);
      variables.put("nband", List.of(FittedSettings.text(bands)));
    } else if (input.number("fband", 1) == 0) {
      variables.remove("fband");
    }
    return new AbinitDeck(
        new AbinitInput(input.file(), variables), structure, types, mesh, modern, advice);
  }

  /** Not a number if a potential is not at hand. */
  private double filledBands() {
    Path folder = input.path("pp_dirpath").orElse(Listing.parentOf(input.file()));
    List<Double> valences =
        input.pseudopotentials().stream()
            .map(
                name ->
                    PspHeader.read(folder.resolve(name)).map(Potential::valence).orElse(Double.NaN))
            .toList();
    double electrons =
        types.stream()
                .mapToDouble(type -> type < valences.size() ? valences.get(type) : Double.NaN)
                .sum()
            - input.number("cellcharge", input.number("charge", 0));
    // A target of −99.99 leaves the moment free.
    double target = input.number("spinmagntarget", 0);
    double moment = target > -99 ? Math.abs(target) : 0;
    return input.number("nspinor", 1) == 2 ? electrons : (electrons + moment) / 2;
  }

  /** Sets variables at the end of the input, each given as its name, a blank and its values. */
  private static void set(Map<String, List<String>> variables, String... lines) {
    for (String line : lines) {
      String[] nameAndValues = line.split(" ", 2);
      variables.remove(nameAndValues[0]);
      variables.put(nameAndValues[0], List.of(nameAndValues[1]));
    }
  }

  private void tune(Map<String, List<String>> kept, Tuning tuning) {
    if (tuning.relaxes()) {
      for (String name : RELAXATION.stream().filter(input::has).toList()) {
        set(kept, name + " " + String.join(" ", input.values(name)));
      }
    }
    if (tuning.sharp()) {
      set(kept, "occopt 7", "tsmear " + FittedSettings.text(Tuning.SHARP) + " eV");
    }
    for (Tuning.Mend mend : tuning.mends()) {
      switch (mend) {
        case LESS_MIXING -> {
          set(kept, "diemix " + FittedSettings.text(Math.min(0.35, input.number("diemix", 1) / 2)));
          set(kept, "nstep " + (int) Math.max(200, input.number("nstep", 0)));
        }
        case OTHER_MIXING -> set(kept, "diemac 12", "npulayit 12");
        case SECOND_SOLVER -> set(kept, "nline 8", "nnsclo 2");
        case THIRD_SOLVER -> set(kept, "nline 12", "nnsclo 4");
        case LONGER, RESUMED, CONTINUED, AGAIN -> {}
      }
    }
    if (tuning.phases() && !appliesField()) {
      // ABINIT takes its Berry phase only with fixed occupations.
      if (isSmeared()) {
        List.of("occopt", "tsmear").forEach(kept::remove);
      }
      set(kept, "berryopt -1", "rfdir 1 1 1");
    }
  }

  private boolean appliesField() {
    return input.number("berryopt", 0) > 0;
  }

  private boolean isSmeared() {
    return input.number("occopt", 1) > 2;
  }

  @Override
  public List<InputAdvice> adviceOn(Tuning tuning) {
    if (tuning.phases() && appliesField()) {
      return List.of(
          InputAdvice.note(
              "The input applies a field by berryopt, so no Berry phase was asked for."));
    } else if (!tuning.phases() || !isSmeared()) {
      return List.of();
    }
    boolean lacksMoment = input.number("nsppol", 1) == 2 && !input.has("spinmagntarget");
    String more = lacksMoment ? " Add spinmagntarget to each scf.abi." : "";
    return List.of(
        InputAdvice.note(
            "ABINIT takes no Berry phase with smearing, so that was turned off.%s", more));
  }

  private void makeStatic(Map<String, List<String>> kept) {
    boolean fixedDensity = input.number("iscf", 1) < 0;
    if (fixedDensity) {
      kept.remove("iscf");
    }
    // A tolerance on forces is never met where symmetry makes them zero.
    kept.keySet()
        .removeIf(name -> name.matches(fixedDensity ? "tol(dff|rff|wfr)" : "tol(dff|rff)"));
    if (Stream.of("tolvrs", "toldfe", "tolwfr")
        .noneMatch(name -> kept.containsKey(name) && input.number(name, 0) != 0)) {
      kept.put("tolvrs", List.of("1.0d-12"));
    }
    if (input.number("kptopt", 1) <= 0) {
      kept.remove("kptopt");
    }
    if (input.number("berryopt", 0) < 0) {
      kept.remove("berryopt");
    }
    kept.computeIfPresent("istwfk", (name, values) -> List.of("*1"));
  }

  private List<String> reordered(String name, List<Integer> order) {
    int width = width(name);
    double[] values = input.numbers(name, width * order.size());
    return order.stream()
        .flatMapToDouble(atom -> Arrays.stream(values, width * atom, width * (atom + 1)))
        .mapToObj(String::valueOf)
        .toList();
  }

  /** Those of an input's variables that have values for each atom. */
  static List<String> atomVariables(AbinitInput input) {
    return Stream.of("chrgat", "nucdipmom", "spinat").filter(input::has).toList();
  }

  /** How many values such a variable has for one atom. */
  static int width(String name) {
    return name.equals("chrgat") ? 1 : 3;
  }

  /**
   * The folder of the pseudopotentials as an absolute path, unless the input gives it by a variable
   * or with each file.
   */
  private Optional<String> findPseudopotentials(List<InputAdvice> notes) {
    Optional<String> given = input.text("pp_dirpath");
    if (given.filter(folder -> folder.contains("$")).isPresent()
        || input.pseudopotentials().stream()
            .allMatch(name -> name.startsWith("/") || name.startsWith("$"))) {
      return given;
    }
    Path folder = input.path("pp_dirpath").orElse(Listing.parentOf(input.file()));
    if (!input.pseudopotentials().stream().allMatch(name -> Files.exists(folder.resolve(name)))) {
      notes.add(InputAdvice.lackingPotentials("pp_dirpath", folder, input.pseudopotentials()));
    }
    return Optional.of(folder.toString());
  }

  static List<String> quoted(String text) {
    return List.of("\"" + text + "\"");
  }

  /** Prints a variable. A value that begins with a newline is a row, and is laid out already. */
  private static void append(StringBuilder text, String name, List<String> values) {
    text.append(name);
    int length = name.length();
    for (String value : values) {
      if (value.startsWith("\n")) {
        text.append(value);
        continue;
      }
      boolean wraps = length > name.length() && length + value.length() > LINE;
      text.append(wraps ? "\n  " : " ")
          .append(value.length() > LINE ? value.replaceAll(", *", ",\n  ") : value);
      length = (wraps ? name.length() : length) + value.length() + 1;
    }
    text.append('\n');
  }
}
