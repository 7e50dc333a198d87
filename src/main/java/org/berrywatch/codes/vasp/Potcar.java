package org.berrywatch.codes.vasp;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.crystal.Elements;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.Augmentation;
import org.berrywatch.dft.Harmonics;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.inputs.Potential;
import org.berrywatch.io.Lines;
import org.berrywatch.io.Numbers;

/** The PAW data of a user's POTCAR. The file is licensed, so no message may quote from it. */
final class Potcar {
  private static final int MAX_BYTES = 64 << 20;
  private static final String REMEDY = "Put the POTCAR that the run used in its folder.";

  /** A label line and the numbers after it. */
  private record Section(String label, List<String> words) {
    double[] numbers() {
      return words.stream().mapToDouble(Numbers::parse).toArray();
    }
  }

  private Potcar() {}

  /** The element in a title such as "PAW_PBE Ba_sv 06Sep2000". */
  static Optional<String> element(String title) {
    return Numbers.words(title).stream()
        .skip(1)
        .findFirst()
        .map(Elements::of)
        .filter(Elements::isSymbol);
  }

  static List<String> elements(Path file) throws IOException {
    return datasets(file).stream().map(text -> element(line(text, 0)).orElse("?")).toList();
  }

  /** The first line of a data set is its title, and the second its valence. */
  private static String line(String dataset, int index) {
    return dataset.strip().lines().skip(index).findFirst().orElse("").strip();
  }

  /** Whether its data sets are just those with these titles, which an output may have cut short. */
  static boolean holds(Path file, List<String> titles) {
    List<String> own = RunProblem.ifReadable(() -> datasets(file)).orElse(List.of());
    UnaryOperator<String> spaced = title -> String.join(" ", Numbers.words(title)) + " ";
    return own.size() == titles.size()
        && IntStream.range(0, own.size())
            .allMatch(
                i -> spaced.apply(line(own.get(i), 0)).startsWith(spaced.apply(titles.get(i))));
  }

  /** What the first two lines of each data set say. */
  static List<Potential> headers(Path file) throws IOException {
    var headers = new ArrayList<Potential>();
    for (String text : datasets(file)) {
      String title = line(text, 0);
      String element =
          element(title).orElseThrow(() -> new IOException("a data set in it names no element"));
      String printed = line(text, 1);
      double valence = printed.matches("\\d+\\.?\\d*") ? Double.parseDouble(printed) : Double.NaN;
      headers.add(new Potential(file, Numbers.words(title).get(1), element, valence));
    }
    return headers;
  }

  /** The text of a POTCAR with these data sets, which is for the user's own runs alone. */
  static String joined(List<Potential> potentials) {
    return potentials.stream()
        .map(potential -> RunProblem.readingInput(potential.file(), () -> textOf(potential)))
        .collect(Collectors.joining());
  }

  private static String textOf(Potential potential) throws IOException {
    List<String> names = headers(potential.file()).stream().map(Potential::name).toList();
    String text = datasets(potential.file()).get(Math.max(0, names.indexOf(potential.name())));
    return text.replaceFirst("^[ \\r]*\n", "") + "End of Dataset\n";
  }

  private static List<String> datasets(Path file) throws IOException {
    return Arrays.stream(Lines.head(file, MAX_BYTES).split("End of Dataset", -1))
        .filter(text -> !text.isBlank())
        .toList();
  }

  static Augmentation read(
      Optional<Path> file, VaspOutput output, Structure structure, double tolerance) {
    if (file.isEmpty()) {
      return new Augmentation.Unavailable("its folder has no POTCAR", REMEDY);
    }
    // The cause is dropped, since it may quote the file.
    String unusable = file.get() + " cannot be read, or holds no PAW data in the known layout";
    return RunProblem.ifReadable(() -> spheres(file.get(), output, structure, tolerance))
        .orElseGet(() -> new Augmentation.Unavailable(unusable, REMEDY));
  }

  private static Augmentation spheres(
      Path file, VaspOutput output, Structure structure, double tolerance) throws IOException {
    List<String> texts = datasets(file);
    var datasets = new ArrayList<Augmentation.Dataset>();
    for (double valence : output.valences()) {
      int type = datasets.size();
      if (type >= texts.size()
          || Math.abs(Numbers.parse(line(texts.get(type), 1)) - valence) > 1e-2) {
        return new Augmentation.Unavailable(
            "%s is not the one that the run used (data set %s is missing or has another valence)"
                .formatted(file, type + 1),
            REMEDY);
      }
      datasets.add(dataset(texts.get(type)));
    }
    // Data sets of one valence can be so alike that the self-check does not tell them apart.
    if (!holds(file, output.titles())) {
      return new Augmentation.Unavailable(
          file + " is not the one that the run used (its titles are not those in the output)",
          REMEDY);
    }
    var byLabel = new HashMap<String, Augmentation.Dataset>();
    for (int i = 0; i < structure.size(); i++) {
      byLabel.put(structure.atoms().get(i).label(), datasets.get(output.types().get(i)));
    }
    return new Augmentation.Spheres(byLabel, tolerance);
  }

  private static Augmentation.Dataset dataset(String text) {
    List<String> lines = text.lines().map(String::strip).filter(line -> !line.isEmpty()).toList();
    double largestQ =
        Numbers.parse(Numbers.words(lines.get(lines.indexOf("Non local Part") - 1)).get(0));
    var sections = new ArrayList<Section>();
    for (String line : lines) {
      if (Character.isLetter(line.charAt(0)) || sections.isEmpty()) {
        sections.add(new Section(line, new ArrayList<>()));
      } else {
        sections.get(sections.size() - 1).words.addAll(Numbers.words(line));
      }
    }
    var projectors = new ArrayList<Augmentation.Projector>();
    int l = -1;
    for (Section section : sections) {
      if (section.label.equals("Non local Part")) {
        l = Numbers.integer(section.words.get(0));
      } else if (section.label.equals("Reciprocal Space Part")) {
        projectors.add(
            new Augmentation.Projector(l, largestQ / section.words.size(), section.numbers()));
      }
    }
    double[] grid = tables(sections, "grid").get(0);
    List<double[]> pseudo = tables(sections, "pseudo wavefunction");
    List<double[]> exact = tables(sections, "ae wavefunction");
    double step = Math.log(grid[grid.length - 1] / grid[0]) / (grid.length - 1);
    if (!(step > 0 && largestQ > 0)
        || pseudo.size() != projectors.size()
        || exact.size() != projectors.size()
        || Stream.concat(pseudo.stream(), exact.stream())
            .anyMatch(wave -> wave.length != grid.length)) {
      throw new IllegalArgumentException("the tables do not agree in size");
    }
    return new Augmentation.Dataset(
        projectors,
        grid,
        Harmonics.simpson(Arrays.stream(grid).map(r -> r * step).toArray()),
        (i, j, multipole) ->
            IntStream.range(0, grid.length)
                .mapToDouble(
                    r -> exact.get(i)[r] * exact.get(j)[r] - pseudo.get(i)[r] * pseudo.get(j)[r])
                .toArray());
  }

  private static List<double[]> tables(List<Section> sections, String label) {
    return sections.stream()
        .filter(section -> section.label.equals(label))
        .map(Section::numbers)
        .toList();
  }
}
