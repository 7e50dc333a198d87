package org.berrywatch.codes.qe;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Elements;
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

/** An input file of pw.x: its namelists and cards, and the structure that they give. */
record PwInput(Path file, List<Namelist> namelists, List<Card> cards) {
  private static final Pattern FILE_NAME =
      Pattern.compile("(?i)(.*\\.(in|inp|pwi|pw|scf)|in\\..*|input.*|.*[._-]in([._-].*)?)");
  private static final Pattern GROUP = Pattern.compile("\\h*&([A-Za-z]+)");
  private static final Pattern CARD =
      Pattern.compile(
          "(?i)(ATOMIC_(?:SPECIES|POSITIONS|VELOCITIES|FORCES)|(?:ADDITIONAL_)?K_POINTS|CELL_PARAMETERS|CONSTRAINTS|OCCUPATIONS|SOLVENTS|HUBBARD|TOTAL_CHARGE)\\b(.*)");

  /** A card, with its option in lower case and without brackets. */
  record Card(String name, String option, String heading, List<String> lines) {
    Card with(List<String> others) {
      return new Card(name, option, heading, others);
    }

    String text() {
      var text = new StringBuilder(name + heading.substring(name.length()) + "\n");
      lines.forEach(line -> text.append("  ").append(line).append('\n'));
      return text.toString();
    }
  }

  /** The pw.x inputs among a folder's entries. */
  static List<Path> filesIn(Path folder, Set<String> names) {
    return names.stream()
        .filter(name -> FILE_NAME.matcher(name).matches())
        .map(folder::resolve)
        .filter(PwInput::isInput)
        .toList();
  }

  /** The pw.x inputs in a folder, or the file itself if it is one. */
  static List<Path> filesAt(Path path) throws IOException {
    return Files.isDirectory(path)
        ? filesIn(path, Listing.names(path))
        : Stream.of(path).filter(PwInput::isInput).toList();
  }

  /** The first self-consistent input, or else the first. */
  static Optional<PwInput> preferred(List<PwInput> inputs) {
    return inputs.stream().min(Comparator.comparing(input -> !input.calculation().equals("scf")));
  }

  static boolean isInput(Path file) {
    return Deck.glance(file).toLowerCase(Locale.ROOT).contains("&system");
  }

  static PwInput read(Path file) throws IOException {
    String text = TypedText.read(file) + "\n";
    var namelists = new ArrayList<Namelist>();
    var cards = new ArrayList<Card>();
    int at = 0;
    while (at < text.length()) {
      Matcher group = GROUP.matcher(text).region(at, text.length());
      if (group.lookingAt()) {
        namelists.add(new Namelist(group.group(1).toUpperCase(Locale.ROOT)));
        at = namelists.get(namelists.size() - 1).parse(text, group.end());
        continue;
      }
      int end = text.indexOf('\n', at);
      String line =
          TypedText.withPlainBlanks(text.substring(at, end)).replaceFirst("[!#].*", "").strip();
      at = end + 1;
      Matcher card = CARD.matcher(line);
      if (line.indexOf(TypedText.UNDECODED) == 0) {
        throw TypedText.notUtf8(line);
      } else if (card.matches()) {
        String option = card.group(2).replaceAll("[(){}=\\s]", "").toLowerCase(Locale.ROOT);
        cards.add(
            new Card(card.group(1).toUpperCase(Locale.ROOT), option, line, new ArrayList<>()));
      } else if (!cards.isEmpty() && !line.isEmpty() && !line.equals("/")) {
        cards.get(cards.size() - 1).lines.add(line);
      }
    }
    return new PwInput(file, namelists, cards);
  }

  Namelist namelist(String name) {
    return namelists.stream()
        .filter(n -> n.name().equals(name))
        .findFirst()
        .orElseGet(() -> new Namelist(name));
  }

  String calculation() {
    return namelist("CONTROL").text("calculation").orElse("scf");
  }

  Optional<Path> pseudoDir() {
    return namelist("CONTROL")
        .text("pseudo_dir")
        .map(folder -> Listing.parentOf(file).resolve(folder).normalize());
  }

  boolean hasHubbardV() {
    return namelist("SYSTEM").has("hubbard_v.*")
        || lines("HUBBARD").stream().anyMatch(line -> line.matches("(?i)V\\s.*"));
  }

  /** The name of the folder that its results go to. */
  String saveName() {
    return namelist("CONTROL").text("prefix").orElse("pwscf") + ".save";
  }

  Optional<Card> card(String name) {
    return cards.stream().filter(c -> c.name.equals(name)).findFirst();
  }

  /** A card's lines; none if the input lacks it. */
  List<String> lines(String name) {
    return card(name).map(Card::lines).orElse(List.of());
  }

  /** The first rows of a card as words, each with at least so many. */
  List<List<String>> rows(String name, int count, int words) {
    List<String> lines = card(name).orElseThrow(() -> fault("it has no %s card", name)).lines;
    if (lines.size() < count) {
      throw fault("%s has %d lines where %d belong", name, lines.size(), count);
    }
    List<List<String>> rows = lines.stream().limit(count).map(Numbers::words).toList();
    for (List<String> row : rows) {
      if (row.size() < words) {
        throw fault("the line '%s' of %s is too short", String.join(" ", row), name);
      }
    }
    return rows;
  }

  int count(String key) {
    return namelist("SYSTEM")
        .number(key)
        .orElseThrow(() -> fault("&SYSTEM lacks %s", key))
        .intValue();
  }

  List<List<String>> atomRows() {
    return rows("ATOMIC_POSITIONS", count("nat"), 4);
  }

  Structure structure() {
    String unit = card("ATOMIC_POSITIONS").map(Card::option).orElse("");
    if (unit.equals("crystal_sg") || namelist("SYSTEM").number("space_group").orElse(0.0) != 0) {
      throw new IllegalArgumentException(
          "it gives Wyckoff positions (space_group, crystal_sg), which berrywatch does not expand;"
              + " run it with pw.x and give the finished run's folder, or list every atom");
    }
    Lattice lattice = lattice();
    double scale =
        switch (unit) {
          case "crystal", "angstrom" -> 1;
          case "bohr" -> Units.BOHR;
          case "alat", "" -> alat().orElse(lattice.vectors().a().norm());
          default -> throw fault("ATOMIC_POSITIONS has the unknown unit '%s'", unit);
        };
    var atoms = new ArrayList<Atom>();
    for (List<String> row : atomRows()) {
      Vector3 given = Vector3.of(i -> scale * Arithmetic.evaluate(row.get(i + 1)));
      Vector3 position = unit.equals("crystal") ? given : lattice.reduced(given);
      atoms.add(new Atom(row.get(0), Elements.of(row.get(0)), position));
    }
    return new Structure(lattice, atoms);
  }

  private Optional<Double> alat() {
    Namelist system = namelist("SYSTEM");
    return system
        .element("celldm", 1)
        .filter(a -> a != 0)
        .map(a -> a * Units.BOHR)
        .or(() -> system.number("a").filter(a -> a != 0))
        // A relaxation prints its cell as "alat= 7.56".
        .or(
            () ->
                card("CELL_PARAMETERS")
                    .map(Card::option)
                    .filter(unit -> unit.matches("alat.+"))
                    .map(unit -> Numbers.parse(unit.substring(4)) * Units.BOHR));
  }

  private Lattice lattice() {
    Namelist system = namelist("SYSTEM");
    int ibrav = count("ibrav");
    if (ibrav == 0) {
      List<List<String>> rows = rows("CELL_PARAMETERS", 3, 3);
      String unit = card("CELL_PARAMETERS").orElseThrow().option;
      double scale =
          switch (unit) {
            case "angstrom" -> 1;
            case "bohr" -> Units.BOHR;
            // Old inputs name the cell's symmetry here, which pw.x reads as no unit.
            case "", "hexagonal", "cubic" -> alat().orElse(Units.BOHR);
            default ->
                Optional.of(unit)
                    .filter(name -> name.startsWith("alat"))
                    .flatMap(name -> alat())
                    .orElseThrow(() -> unknownCellUnit(unit));
          };
      return new Lattice(
          Matrix3.ofRows(i -> Vector3.of(j -> scale * Numbers.parse(rows.get(i).get(j)))));
    }
    double a = alat().orElseThrow(() -> fault("ibrav = %d needs celldm(1) or A", ibrav));
    DoubleStream shape;
    if (system.element("celldm", 1).orElse(0.0) != 0) {
      shape = IntStream.rangeClosed(2, 6).mapToDouble(i -> system.element("celldm", i).orElse(0.0));
    } else {
      shape =
          Stream.of("b", "c", ibrav == 14 ? "cosbc" : "cosab", "cosac", "cosab")
              .mapToDouble(key -> system.number(key).orElse(0.0) / (key.startsWith("cos") ? 1 : a));
    }
    double[] d = shape.toArray();
    return new Lattice(Bravais.vectors(ibrav, d[0], d[1], d[2], d[3], d[4]).times(a));
  }

  Optional<KMesh> mesh() {
    String option = card("K_POINTS").map(Card::option).orElse("gamma");
    if (!option.equals("automatic")) {
      return option.equals("gamma")
          ? Optional.of(new KMesh(1, 1, 1, Vector3.ZERO))
          : Optional.empty();
    }
    int[] grid =
        rows("K_POINTS", 1, 6).get(0).stream().limit(6).mapToInt(Numbers::integer).toArray();
    return Optional.of(new KMesh(grid[0], grid[1], grid[2], Vector3.of(i -> grid[3 + i] / 2.0)));
  }

  private static IllegalArgumentException unknownCellUnit(String unit) {
    return fault(
        "CELL_PARAMETERS %s needs to be angstrom, bohr, or alat with celldm(1) or A", unit);
  }

  /** Says what is wrong with an input, in words that follow "FILE cannot be read:". */
  static IllegalArgumentException fault(String format, Object... values) {
    return new IllegalArgumentException(String.format(Locale.ROOT, format, values));
  }
}
