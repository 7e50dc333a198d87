package org.berrywatch.codes.vasp;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Elements;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.inputs.Deck;
import org.berrywatch.io.Listing;
import org.berrywatch.io.Numbers;
import org.berrywatch.io.TypedText;

/**
 * A POSCAR or CONTCAR.
 *
 * @param flags each atom's selective-dynamics flags; empty without them
 */
record Poscar(String comment, Structure structure, List<String> flags) {
  /**
   * Reads the text of one.
   *
   * @param species the element of each type, asked for where the file has no species line
   */
  static Poscar parse(String text, Supplier<List<String>> species) {
    String comment = TypedText.withPlainBlanks(text.lines().findFirst().orElse("")).strip();
    List<List<String>> lines = wordsAfterComment(text);
    if (lines.size() < 7) {
      throw new IllegalArgumentException("it has too few lines for a POSCAR");
    }
    Matrix3 cell = Matrix3.ofRows(i -> vector(lines.get(1 + i)));
    Vector3 scale = scale(lines.get(0), cell);
    UnaryOperator<Vector3> scaled = v -> Vector3.of(i -> v.get(i) * scale.get(i));
    var lattice = new Lattice(Matrix3.ofRows(i -> scaled.apply(cell.row(i))));
    int at = 4;
    var names = new ArrayList<String>();
    // VASP wraps both lists after twenty types.
    while (at < lines.size() && !isNumber(lines.get(at).get(0))) {
      lines.get(at++).forEach(name -> names.add(name.replaceFirst("/.*", "")));
    }
    var counts = new ArrayList<Integer>();
    while (at < lines.size()
        && isNumber(lines.get(at).get(0))
        && (counts.isEmpty() || counts.size() < names.size())) {
      lines.get(at++).stream()
          .takeWhile(Poscar::isNumber)
          .forEach(count -> counts.add(Numbers.integer(count)));
    }
    long total = counts.stream().mapToLong(n -> n).sum();
    boolean selective = at < lines.size() && lines.get(at).get(0).matches("(?i)s.*");
    at += selective ? 1 : 0;
    if (lines.size() - at - 1 < total || counts.stream().anyMatch(n -> n < 0)) {
      int left = Math.max(0, lines.size() - at - 1);
      throw new IllegalArgumentException(
          "it announces %s atoms and has %s lines for them".formatted(total, left));
    }
    boolean cartesian = lines.get(at++).get(0).matches("(?i)[ck].*");
    List<List<String>> rows = lines.subList(at, at + (int) total);
    List<String> types =
        names.size() >= counts.size() ? names : unnamed(comment, counts, rows, species);
    List<String> labels = VaspOutput.labels(types.subList(0, counts.size()));
    var atoms = new ArrayList<Atom>();
    var flags = new ArrayList<String>();
    for (int type = 0; type < counts.size(); type++) {
      for (int i = 0; i < counts.get(type); i++) {
        List<String> row = rows.get(atoms.size());
        Vector3 position = cartesian ? lattice.reduced(scaled.apply(vector(row))) : vector(row);
        atoms.add(new Atom(labels.get(type), Elements.of(types.get(type)), position));
        if (selective) {
          flags.add(row.size() < 6 ? "T T T" : String.join(" ", row.subList(3, 6)));
        }
      }
    }
    return new Poscar(comment, new Structure(lattice, atoms), flags);
  }

  /** The words of each line of a POSCAR or KPOINTS that has any, after the first line. */
  static List<List<String>> wordsAfterComment(String text) {
    return text.lines()
        .skip(1)
        .map(line -> Numbers.words(line.replaceFirst("[!#].*", "")))
        .filter(words -> !words.isEmpty())
        .toList();
  }

  /** The atoms with these numbers, in this order, at the places of another structure. */
  Poscar movedTo(Structure target, List<Integer> order) {
    var atoms = new ArrayList<Atom>();
    order.forEach(atom -> atoms.add(structure.atoms().get(atom).at(target.position(atoms.size()))));
    List<String> moved = flags.isEmpty() ? flags : order.stream().map(flags::get).toList();
    return new Poscar(comment, new Structure(target.lattice(), atoms), moved);
  }

  /**
   * Whether a file has a POSCAR's name, or begins like one: a comment, a scale and three numbers.
   */
  static boolean looksLikeOne(Path file) throws IOException {
    if (Listing.nameOf(file).matches("(?i).*(POSCAR|CONTCAR|\\.vasp).*")) {
      return true;
    }
    List<List<String>> lines =
        TypedText.read(file)
            .lines()
            .skip(1)
            .map(Numbers::words)
            .filter(words -> !words.isEmpty())
            .limit(2)
            .toList();
    return lines.size() == 2 && lines.stream().allMatch(words -> isNumber(words.get(0)));
  }

  /** One factor, a negative volume, or a factor for each Cartesian component. */
  private static Vector3 scale(List<String> words, Matrix3 cell) {
    if (words.size() >= 3 && words.stream().limit(3).allMatch(Poscar::isNumber)) {
      return vector(words);
    }
    double factor = Numbers.parse(words.get(0));
    return Vector3.of(i -> factor < 0 ? Math.cbrt(-factor / Math.abs(cell.determinant())) : factor);
  }

  /**
   * A file without a species line takes its elements from the POTCAR, else from names after the
   * positions, else from its comment.
   */
  private static List<String> unnamed(
      String comment,
      List<Integer> counts,
      List<List<String>> rows,
      Supplier<List<String>> species) {
    var trailing = new ArrayList<String>();
    int first = 0;
    for (int count : counts) {
      List<String> row = rows.get(Math.min(first, rows.size() - 1));
      trailing.add(row.size() == 4 || row.size() == 7 ? row.get(row.size() - 1) : "");
      first += count;
    }
    List<String> commented =
        Pattern.compile("[A-Z][a-z]?")
            .matcher(comment)
            .results()
            .map(MatchResult::group)
            .limit(counts.size())
            .toList();
    return Stream.of(species.get(), trailing, commented)
        .filter(
            names -> names.size() == counts.size() && names.stream().allMatch(Elements::isSymbol))
        .findFirst()
        .orElseGet(() -> IntStream.range(0, counts.size()).mapToObj(i -> "_" + (i + 1)).toList());
  }

  private static boolean isNumber(String word) {
    return word.matches("[-+\u2212]?[.\\d].*");
  }

  private static Vector3 vector(List<String> words) {
    if (words.size() < 3) {
      throw new IllegalArgumentException(
          "the line '" + String.join(" ", words) + "' needs three numbers");
    }
    return Vector3.of(i -> Numbers.parse(words.get(i)));
  }

  /**
   * Runs of atoms with one label are the types. Types whose element is unknown leave out the
   * species line.
   */
  String text() {
    var text = new StringBuilder(comment + "\n1.0\n" + Deck.rows(structure.lattice()) + "\n");
    var names = new StringBuilder();
    var counts = new StringBuilder();
    List<String> labels = structure.labels();
    int start = 0;
    for (int i = 1; i <= labels.size(); i++) {
      if (i == labels.size() || !labels.get(i).equals(labels.get(start))) {
        names.append(' ').append(structure.atoms().get(start).element());
        counts.append(' ').append(i - start);
        start = i;
      }
    }
    text.append(names.indexOf("_") >= 0 ? "" : names + "\n")
        .append(counts)
        .append(flags.isEmpty() ? "\nDirect\n" : "\nSelective dynamics\nDirect\n");
    for (int i = 0; i < structure.size(); i++) {
      text.append(Deck.row(structure.position(i)))
          .append(flags.isEmpty() ? "" : " " + flags.get(i))
          .append('\n');
    }
    return text.toString();
  }
}
