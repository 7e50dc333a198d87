package org.berrywatch.codes.abinit;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.Hamiltonian;
import org.berrywatch.dft.KMesh;
import org.berrywatch.inputs.Deck;
import org.berrywatch.io.Listing;

/**
 * One dataset of an ABINIT input, as the template for static runs.
 *
 * @param types of the structure's atoms, from 0
 * @param modern whether it is for version 9 or later, which names its files in the input
 */
record AbinitDeck(
    AbinitInput input,
    Structure structure,
    List<Integer> types,
    Optional<KMesh> mesh,
    boolean modern)
    implements Deck {
  private static final String MESH =
      "ngkpt|nshiftk|shiftk|kptrlatt|kptrlen|nkpt|kpt|kptnrm|wtk|kptbounds|ndivk|ndivsm|prtkpt";

  /** What would move the atoms, belong to another run or structure, or lose the wavefunctions. */
  private static final String UNWANTED =
      "ionmov|geoopt|moldyn|optcell|dilatmx|ntime|tolmxf|tolmxde|restartxf|strtarget|strfact|[in]atfix[xyz]?|imgmov|nimage|ntimimage"
          + "|berrystep|rfdir|get.*|ird.*|nsym|symrel|tnons|symafm|chksymtnons|chksymbreak|chkprim|prtwf|write_files|output_file|(in|out|tmp)data_prefix|pp_dirpath";

  /** The variables that have values for each atom, and how many. */
  static final Map<String, Integer> OF_ATOMS = Map.of("spinat", 3, "nucdipmom", 3, "chrgat", 1);

  private static final String SHARED =
      "ecut|ecutsm|pawecutdg|ixc|nsppol|nspinor|nspden|usepawu|[luj]pawu|pawspnorb|so_psp|charge|cellcharge|spinmagntarget";

  /** ABINIT drops the end of a long line without a word. */
  private static final int LINE = 100;

  static AbinitDeck of(AbinitInput input) {
    Structure structure = input.structure();
    return new AbinitDeck(input, structure, input.types(), input.mesh(), input.has("pseudos"));
  }

  /** The input of a finished run, with the structure that it ended at. */
  static AbinitDeck of(AbinitInput input, WfkHeader header, Lattice cell) {
    // An input that takes its structure from a file has no types of its own.
    input.variables().put("ntypat", List.of(String.valueOf(header.species().size())));
    input
        .variables()
        .put(
            "znucl",
            header.species().stream().map(species -> String.valueOf(species.number())).toList());
    Structure structure = header.structure(cell, input.moments(header.types().size()));
    return new AbinitDeck(
        input,
        structure,
        header.types(),
        header.box().or(input::mesh),
        !header.version().startsWith("8"));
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
  public Inputs inputs(Structure target, List<Integer> order, KMesh grid) {
    var advice = new ArrayList<String>();
    var kept = new LinkedHashMap<>(input.variables());
    kept.keySet()
        .removeIf(
            name ->
                name.matches(AbinitInput.GEOMETRY + "|" + MESH + "|" + UNWANTED)
                    || OF_ATOMS.containsKey(name));
    makeStatic(kept);
    if (modern) {
      findPseudopotentials(advice).ifPresent(folder -> kept.put("pp_dirpath", quoted(folder)));
      kept.put("chksymtnons", List.of("0"));
    } else {
      advice.add(
          "The input names no pseudopotentials, as for ABINIT 8: put a files file in each folder.");
    }
    if (input.number("occopt", 1) == 2) {
      advice.add(
          "occopt 2 lists bands and occupations for each k-point: check them in each scf.abi.");
    }
    var text = new StringBuilder();
    kept.forEach((name, values) -> append(text, name, values));
    // The origin is the polar structure's, the cell may not be primitive, and all runs need one
    // mesh.
    text.append("prtwf 1\nchkprim 0\nchksymbreak 0\n")
        .append(
            String.format(
                Locale.ROOT,
                "ngkpt %d %d %d\nnshiftk 1\nshiftk %s\n",
                grid.n1(),
                grid.n2(),
                grid.n3(),
                Deck.exact(grid.offset())))
        .append("acell 3*1.0 Angstrom\nrprim\n");
    IntStream.range(0, 3)
        .forEach(i -> text.append(Deck.row(target.lattice().vectors().row(i))).append('\n'));
    text.append("natom ").append(target.size()).append('\n');
    append(text, "typat", order.stream().map(atom -> String.valueOf(types.get(atom) + 1)).toList());
    text.append("xred\n");
    target.atoms().forEach(atom -> text.append(Deck.row(atom.position())).append('\n'));
    for (String name : OF_ATOMS.keySet().stream().filter(input::has).sorted().toList()) {
      append(text, name, reordered(name, order));
    }
    return new Inputs(Map.of("scf.abi", text.toString()), Map.of(), advice);
  }

  /** ABINIT takes its Berry phase only with fixed occupations. */
  @Override
  public Inputs askingForPhases(Inputs inputs, KMesh grid) {
    if (input.number("berryopt", 0) > 0) {
      return inputs.advising(
          "The input applies a field by berryopt, so no Berry phase was asked for.");
    }
    String text = Objects.requireNonNull(inputs.texts().get("scf.abi"));
    boolean smeared = input.number("occopt", 1) > 2;
    Inputs asking =
        inputs.with(
            "scf.abi",
            (smeared ? text.replaceAll("(?m)^(occopt|tsmear) .*\n", "") : text)
                + "berryopt -1\nrfdir 1 1 1\n");
    return smeared
        ? asking.advising(
            "ABINIT takes no Berry phase with smearing, so that was turned off."
                + (input.number("nsppol", 1) == 2 && !input.has("spinmagntarget")
                    ? " Add spinmagntarget to each scf.abi."
                    : ""))
        : asking;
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
    int width = OF_ATOMS.getOrDefault(name, 1);
    double[] values = input.numbers(name, width * order.size());
    return order.stream()
        .flatMap(
            atom ->
                IntStream.range(0, width).mapToObj(i -> String.valueOf(values[width * atom + i])))
        .toList();
  }

  /**
   * The folder of the pseudopotentials as an absolute path, unless the input gives it by a variable
   * or with each file.
   */
  private Optional<String> findPseudopotentials(List<String> advice) {
    Optional<String> given = input.text("pp_dirpath");
    if (given.filter(folder -> folder.contains("$")).isPresent()
        || input.pseudopotentials().stream()
            .allMatch(name -> name.startsWith("/") || name.startsWith("$"))) {
      return given;
    }
    Path folder = input.path("pp_dirpath").orElse(Listing.parentOf(input.file()));
    if (!input.pseudopotentials().stream().allMatch(name -> Files.exists(folder.resolve(name)))) {
      advice.add(
          "pp_dirpath is "
              + folder
              + ", which does not hold "
              + String.join(", ", input.pseudopotentials())
              + " on this machine.");
    }
    return Optional.of(folder.toString());
  }

  private static List<String> quoted(String text) {
    return List.of("\"" + text + "\"");
  }

  private static void append(StringBuilder text, String name, List<String> values) {
    text.append(name);
    int length = name.length();
    for (String value : values) {
      boolean wraps = length > name.length() && length + value.length() > LINE;
      text.append(wraps ? "\n  " : " ")
          .append(value.length() > LINE ? value.replaceAll(", *", ",\n  ") : value);
      length = (wraps ? name.length() : length) + value.length() + 1;
    }
    text.append('\n');
  }
}
