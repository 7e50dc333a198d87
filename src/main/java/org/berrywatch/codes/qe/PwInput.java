package org.berrywatch.codes.qe;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Elements;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Units;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.KMesh;
import org.berrywatch.io.Listing;
import org.berrywatch.io.Numbers;
import org.berrywatch.io.TypedText;

/** An input file of pw.x: its namelists and cards, and the structure that they give. */
record PwInput(Path file, List<Namelist> namelists, List<Card> cards) {
  private static final Pattern FILE_NAME =
      Pattern.compile("(?i)(.*\\.(in|inp|pwi|pw|scf)|in\\..*|input.*|.*[._-]in([._-].*)?)");
  private static final Pattern GROUP = Pattern.compile("[ \\t]*&([A-Za-z]+)");
  private static final Pattern CARD =
      Pattern.compile(
          "(?i)(ATOMIC_(?:SPECIES|POSITIONS|VELOCITIES|FORCES)|(?:ADDITIONAL_)?K_POINTS|CELL_PARAMETERS|CONSTRAINTS|OCCUPATIONS|SOLVENTS|HUBBARD|TOTAL_CHARGE)\\b(.*)");
  private static final int MAX_FILES = 50;

  /** A card, with its option in lower case and without brackets. */
  record Card(String name, String option, String heading, List<String> lines) {}

  /** The pw.x inputs among a folder's entries. */
  static List<Path> filesIn(Path folder, Set<String> names) {
    return names.stream()
        .filter(name -> FILE_NAME.matcher(name).matches())
        .limit(MAX_FILES)
        .map(folder::resolve)
        .filter(PwInput::isInput)
        .toList();
  }

  static boolean isInput(Path file) {
    try {
      return Files.isRegularFile(file)
          && Files.size(file) <= TypedText.MAX_BYTES
          && TypedText.read(file).toLowerCase(Locale.ROOT).contains("&system");
    } catch (IOException e) {
      return false;
    }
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
      String line = text.substring(at, end).replaceFirst("[!#].*", "").strip();
      at = end + 1;
      Matcher card = CARD.matcher(line);
      if (card.matches()) {
        cards.add(
            new Card(
                card.group(1).toUpperCase(Locale.ROOT),
                card.group(2).replaceAll("[(){}=\\s]", "").toLowerCase(Locale.ROOT),
                line,
                new ArrayList<>()));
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
        || card("HUBBARD").stream()
            .flatMap(card -> card.lines().stream())
            .anyMatch(line -> line.matches("(?i)V\\s.*"));
  }

  /** The name of the folder that its results go to. */
  String saveName() {
    return namelist("CONTROL").text("prefix").orElse("pwscf") + ".save";
  }

  Optional<Card> card(String name) {
    return cards.stream().filter(c -> c.name.equals(name)).findFirst();
  }

  /** The first rows of a card as words, each with at least so many. */
  List<List<String>> rows(String name, int count, int words) {
    List<String> lines =
        card(name)
            .orElseThrow(() -> new IllegalArgumentException("it has no " + name + " card"))
            .lines;
    if (lines.size() < count) {
      throw new IllegalArgumentException(
          name + " has " + lines.size() + " lines where " + count + " belong");
    }
    List<List<String>> rows = lines.stream().limit(count).map(Numbers::words).toList();
    rows.stream()
        .filter(row -> row.size() < words)
        .findFirst()
        .ifPresent(
            row -> {
              throw new IllegalArgumentException(
                  "the line '" + String.join(" ", row) + "' of " + name + " is too short");
            });
    return rows;
  }

  int count(String key) {
    return namelist("SYSTEM")
        .number(key)
        .orElseThrow(() -> new IllegalArgumentException("&SYSTEM lacks " + key))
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
          default ->
              throw new IllegalArgumentException(
                  "ATOMIC_POSITIONS has the unknown unit '" + unit + "'");
        };
    return new Structure(
        lattice,
        atomRows().stream()
            .map(
                row -> {
                  Vector3 position = Vector3.of(i -> scale * Arithmetic.evaluate(row.get(i + 1)));
                  return new Atom(
                      row.get(0),
                      Elements.of(row.get(0)),
                      unit.equals("crystal") ? position : lattice.reduced(position));
                })
            .toList());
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
            default -> {
              if (!unit.startsWith("alat") || alat().isEmpty()) {
                throw new IllegalArgumentException(
                    "CELL_PARAMETERS "
                        + unit
                        + " needs to be angstrom, bohr, or alat with celldm(1) or A");
              }
              yield alat().get();
            }
          };
      return new Lattice(
          Matrix3.ofRows(i -> Vector3.of(j -> scale * Numbers.parse(rows.get(i).get(j)))));
    }
    double a =
        alat()
            .orElseThrow(
                () -> new IllegalArgumentException("ibrav = " + ibrav + " needs celldm(1) or A"));
    IntFunction<Double> celldm = i -> system.element("celldm", i).orElse(0.0);
    ToDoubleFunction<String> given = key -> system.number(key).orElse(0.0);
    Matrix3 shape =
        celldm.apply(1) != 0
            ? Bravais.vectors(
                ibrav,
                celldm.apply(2),
                celldm.apply(3),
                celldm.apply(4),
                celldm.apply(5),
                celldm.apply(6))
            : Bravais.vectors(
                ibrav,
                given.applyAsDouble("b") / a,
                given.applyAsDouble("c") / a,
                given.applyAsDouble(ibrav == 14 ? "cosbc" : "cosab"),
                given.applyAsDouble("cosac"),
                given.applyAsDouble("cosab"));
    return new Lattice(shape.times(a));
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
}
