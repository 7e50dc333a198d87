package org.berrywatch.codes.abinit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Units;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.KMesh;
import org.berrywatch.inputs.Deck;
import org.berrywatch.io.Listing;
import org.berrywatch.io.Numbers;
import org.berrywatch.io.TypedText;

/**
 * An input file of ABINIT: keywords, each followed by its values, which are kept as they were
 * typed.
 *
 * @param variables by their names in lower case, with any dataset's number or mark still on them
 */
record AbinitInput(Path file, Map<String, List<String>> variables) {
  /** The variables that give the cell and the atoms. */
  static final String GEOMETRY =
      "acell|rprim|angdeg|scalecart|xred|xcart|xangst|natom|typat|structure|xyzfile|spgroup|spgroupma|spgaxor|spgorig|brvltt|ptgroupma|genafm|natrd|nobj|obj.*|vac(num|lst)";

  private static final Pattern TOKEN = Pattern.compile("\"[^\"]*\"|[#!].*|[^\\s=\"#!,\\h]+");
  private static final Pattern MARKED = Pattern.compile("(.*?[a-z])([0-9?:+*]+)");
  private static final Pattern ROOT = Pattern.compile("([-+]?)sqrt\\(([^()]*)\\)");
  private static final List<String> TOLERANCES =
      List.of("tolvrs", "toldfe", "tolwfr", "toldff", "tolrff");
  private static final List<String> BUILDERS =
      List.of("structure", "xyzfile", "natrd", "brvltt", "nobj", "getxred", "getxcart", "getcell");
  private static final int MAX_INCLUDES = 20;

  /** The ABINIT inputs among a folder's entries. */
  static List<Path> filesIn(Path folder, Set<String> entries) {
    return entries.stream()
        .filter(name -> name.endsWith(".abi") || name.endsWith(".in"))
        .map(folder::resolve)
        .filter(AbinitInput::isInput)
        .toList();
  }

  static boolean isInput(Path file) {
    if (file.toString().endsWith(".abi")) {
      return Files.isRegularFile(file) && file.toFile().length() <= TypedText.MAX_BYTES;
    }
    String text = Deck.glance(file).toLowerCase(Locale.ROOT);
    return text.contains("ecut")
        && (text.contains("znucl") || text.contains("pseudos"))
        && !text.contains(" of abinit")
        && !text.contains("\0");
  }

  static AbinitInput read(Path file) throws IOException {
    var tokens = new ArrayDeque<>(tokens(file));
    var variables = new LinkedHashMap<String, List<String>>();
    List<String> values = null;
    int includes = 0;
    while (!tokens.isEmpty()) {
      String token = tokens.pop();
      String word = token.toLowerCase(Locale.ROOT);
      if (!token.startsWith("\"") && token.indexOf(TypedText.UNDECODED) >= 0) {
        throw TypedText.notUtf8(token);
      } else if (word.equals("include") && !tokens.isEmpty()) {
        if (++includes > MAX_INCLUDES) {
          throw new IOException("it includes more than " + MAX_INCLUDES + " files");
        }
        new ArrayDeque<>(tokens(file.resolveSibling(unquoted(tokens.pop()))))
            .descendingIterator()
            .forEachRemaining(tokens::push);
      } else if (Character.isLetter(word.charAt(0))
          && !word.startsWith("sqrt(")
          && unit(word) == 0) {
        values = new ArrayList<>();
        if (variables.put(word, values) != null) {
          throw new IOException("it gives " + word + " twice");
        }
      } else if (values == null) {
        throw new IOException("it begins with the value " + token + " and no keyword");
      } else {
        values.add(token);
      }
    }
    return new AbinitInput(file, variables);
  }

  private static List<String> tokens(Path file) throws IOException {
    return TOKEN
        .matcher(TypedText.read(file))
        .results()
        .map(MatchResult::group)
        .filter(token -> !token.startsWith("#") && !token.startsWith("!"))
        // A text may go on over several lines, and a blank after a comma is no part of a name.
        .map(token -> token.replaceAll("[\\s\\h]*\\R[\\s\\h]*", " ").replace(",\u00A0", ", "))
        .toList();
  }

  /**
   * A unit's size in bohr or hartree, or 0 if the word is no unit. Other units stay as they are.
   */
  private static double unit(String word) {
    return switch (word) {
      case "angstr", "angstrom", "angstroms" -> 1 / Units.BOHR;
      case "nm" -> 10 / Units.BOHR;
      case "ry", "rydberg", "rydbergs" -> 0.5;
      case "ev" -> 1 / Units.HARTREE;
      case "mev" -> 1e-3 / Units.HARTREE;
      case "bohr", "au", "ha", "hartree", "k", "kelvin", "t", "tesla", "s", "sec", "second" -> 1;
      default -> 0;
    };
  }

  private static String unquoted(String token) {
    return token.replace("\"", "");
  }

  /** The numbers of its datasets, in order; none for an input without. */
  List<Integer> datasets() {
    int count = (int) number("ndtset", 0);
    if (has("jdtset")) {
      return Arrays.stream(numbers("jdtset", count)).mapToObj(number -> (int) number).toList();
    }
    int inner = has("udtset") ? (int) numbers("udtset", 2)[1] : 0;
    return IntStream.range(0, Math.min(count, 9999))
        .mapToObj(i -> inner > 0 ? 10 * (1 + i / inner) + 1 + i % inner : i + 1)
        .toList();
  }

  /** Whether its datasets differ in their cell or atoms. */
  boolean holdsSeveralStructures() {
    return datasets().size() > 1
        && variables.keySet().stream()
            .anyMatch(name -> name.matches("(" + GEOMETRY + ")[0-9?:+*]+"));
  }

  /** The input as one dataset sees it, with no marks left on the names. */
  AbinitInput dataset(int number) {
    List<Integer> all = datasets();
    if (all.isEmpty()) {
      return this;
    }
    var own = new LinkedHashMap<String, List<String>>();
    var specific = new HashSet<String>();
    variables.forEach(
        (name, values) -> {
          Matcher marked = MARKED.matcher(name);
          if (!marked.matches()) {
            own.putIfAbsent(name, values);
          } else if (List.of(String.valueOf(number), number / 10 + "?", "?" + number % 10)
              .contains(marked.group(2))) {
            own.put(marked.group(1), values);
            specific.add(marked.group(1));
          } else if (List.of(":", ":?", "?:").contains(marked.group(2))) {
            int step =
                marked.group(2).equals(":")
                    ? number - 1
                    : marked.group(2).equals(":?") ? number / 10 - 1 : number % 10 - 1;
            own.put(marked.group(1), series(name, step));
            specific.add(marked.group(1));
          }
        });
    // A dataset that has a tolerance of its own takes none of the general ones.
    if (TOLERANCES.stream().anyMatch(specific::contains)) {
      TOLERANCES.stream().filter(name -> !specific.contains(name)).forEach(own::remove);
    }
    List.of("ndtset", "jdtset", "udtset").forEach(own::remove);
    return new AbinitInput(file, own);
  }

  /** A series starts at name: and goes on by adding name+ or by multiplying with name*. */
  private List<String> series(String start, int step) {
    double[] first = numbers(start, 0);
    boolean adds = has(start.replace(':', '+'));
    double[] change = numbers(start.replace(':', adds ? '+' : '*'), first.length);
    return IntStream.range(0, first.length)
        .mapToDouble(i -> adds ? first[i] + step * change[i] : first[i] * Math.pow(change[i], step))
        .mapToObj(
            value ->
                value == Math.rint(value) ? String.valueOf((long) value) : String.valueOf(value))
        .toList();
  }

  boolean has(String name) {
    return variables.containsKey(name);
  }

  List<String> values(String name) {
    return variables.getOrDefault(name, List.of());
  }

  /** Whether it lists the positions of its atoms. */
  boolean hasPositions() {
    return has("xred") || has("xcart") || has("xangst");
  }

  /** A text, whose pieces ABINIT joins at //. */
  Optional<String> text(String name) {
    var text = new StringBuilder();
    values(name).stream().filter(piece -> !piece.equals("//")).forEach(text::append);
    return has(name) ? Optional.of(unquoted(text.toString()).strip()) : Optional.empty();
  }

  List<String> pseudopotentials() {
    return text("pseudos").stream()
        .flatMap(names -> Stream.of(names.split(",", -1)))
        .map(String::strip)
        .toList();
  }

  Optional<Path> path(String name) {
    return text(name)
        .filter(text -> !text.contains("\0"))
        .map(text -> Listing.parentOf(file).resolve(text).normalize());
  }

  double number(String name, double otherwise) {
    return has(name) ? numbers(name, 1)[0] : otherwise;
  }

  /**
   * The first values, in bohr or hartree if a unit follows them. A count of 0 asks for all that
   * there are.
   */
  double[] numbers(String name, int count) {
    var values = new ArrayList<Double>();
    double unit = 1;
    for (String token : values(name)) {
      String word = token.toLowerCase(Locale.ROOT);
      int star = word.indexOf('*');
      if (unit(word) > 0) {
        unit = unit(word);
        continue;
      }
      // 3*1.0 is three such values, and *1.0 is as many as are still needed.
      int rest = star == 0 ? Math.max(1, count - values.size()) : 1;
      int times = star > 0 ? Numbers.integer(word.substring(0, star)) : rest;
      int bounded = Math.max(0, Math.min(times, 3 * Structure.MAX_ATOMS));
      values.addAll(Collections.nCopies(bounded, value(word.substring(star + 1))));
    }
    if (values.size() < count) {
      throw new IllegalArgumentException(
          name + " has " + values.size() + " values where " + count + " belong");
    }
    double factor = unit;
    return values.stream()
        .limit(count > 0 ? count : values.size())
        .mapToDouble(value -> value * factor)
        .toArray();
  }

  /** Reads such forms as 1.0d-8, 1/3 and -sqrt(3/4). */
  private static double value(String word) {
    Matcher root = ROOT.matcher(word);
    if (root.matches()) {
      return (root.group(1).equals("-") ? -1 : 1) * Math.sqrt(value(root.group(2)));
    }
    String[] parts = word.split("/", 2);
    return Numbers.parse(parts[0]) / (parts.length == 1 ? 1 : Numbers.parse(parts[1]));
  }

  List<Integer> atomicNumbers() {
    int count =
        WfkHeader.requireCount("types of atom", (int) number("ntypat", 1), Structure.MAX_ATOMS);
    return Arrays.stream(numbers("znucl", count)).mapToObj(z -> (int) Math.round(z)).toList();
  }

  /** The type of each atom, from 0. */
  List<Integer> types() {
    int atoms = WfkHeader.requireCount("atoms", (int) number("natom", 1), Structure.MAX_ATOMS);
    int count = atomicNumbers().size();
    return has("typat") || count > 1
        ? Arrays.stream(numbers("typat", atoms))
            .mapToObj(type -> WfkHeader.requireCount("in typat", (int) type, count) - 1)
            .toList()
        : Collections.nCopies(atoms, 0);
  }

  /** The starting moments, if they are collinear. */
  double[] moments(int atoms) {
    return has("spinat") && number("nspinor", 1) == 1
        ? numbers("spinat", 3 * atoms)
        : new double[0];
  }

  Structure structure() {
    for (String name : BUILDERS) {
      if (name.equals("brvltt")
          ? number(name, 0) < 0
          : has(name) && !values(name).equals(List.of("0"))) {
        throw new IllegalArgumentException(
            "it builds its structure with '%s', which berrywatch does not follow; run it and give the finished run, or list the cell and every atom"
                .formatted(name));
      }
    }
    Lattice lattice = lattice();
    List<Integer> types = types();
    String kind = Stream.of("xred", "xcart", "xangst").filter(this::has).findFirst().orElse("xred");
    List<Vector3> given =
        types.size() == 1 && !has(kind)
            ? List.of(Vector3.ZERO)
            : WfkHeader.vectorsOf(numbers(kind, 3 * types.size()));
    List<Vector3> positions =
        kind.equals("xred")
            ? given
            : given.stream()
                .map(x -> lattice.reduced(x.times(kind.equals("xcart") ? Units.BOHR : 1)))
                .toList();
    return AtomLabels.structure(lattice, positions, types, atomicNumbers(), moments(types.size()));
  }

  private Lattice lattice() {
    Vector3 lengths = vector("acell", 1);
    Vector3 scale = vector("scalecart", 1);
    Matrix3 shape =
        has("rprim")
            ? Matrix3.from(numbers("rprim", 9), 0)
            : has("angdeg") ? fromAngles(vector("angdeg", 90)) : Matrix3.IDENTITY;
    return new Lattice(
        Matrix3.ofRows(
            i -> Vector3.of(j -> lengths.get(i) * shape.get(i, j) * scale.get(j) * Units.BOHR)));
  }

  /** Three equal angles other than right ones put the threefold axis along z. */
  private static Matrix3 fromAngles(Vector3 degrees) {
    Vector3 cos = Vector3.of(i -> Math.sin(Math.toRadians(90 - degrees.get(i))));
    if (degrees.x() == degrees.y() && degrees.y() == degrees.z() && degrees.x() != 90) {
      double across = Math.sqrt(2 * (1 - cos.x()) / 3);
      return Matrix3.ofRows(
          i ->
              new Vector3(
                  across * Math.cos(2 * Math.PI * i / 3),
                  across * Math.sin(2 * Math.PI * i / 3),
                  Math.sqrt(1 - across * across)));
    }
    return Lattice.unitVectors(cos);
  }

  /** The mesh that it asks for by ngkpt and one shift; empty for any other. */
  Optional<KMesh> mesh() {
    if (!has("ngkpt") || number("kptopt", 1) <= 0 || number("nshiftk", 1) != 1) {
      return Optional.empty();
    }
    double[] n = numbers("ngkpt", 3);
    Vector3 shift = vector("shiftk", 0.5);
    return Optional.of(new KMesh((int) n[0], (int) n[1], (int) n[2], shift));
  }

  private Vector3 vector(String name, double otherwise) {
    return has(name) ? Vector3.from(numbers(name, 3), 0) : Vector3.of(i -> otherwise);
  }
}
