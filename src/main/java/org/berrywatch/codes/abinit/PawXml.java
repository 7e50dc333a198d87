package org.berrywatch.codes.abinit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Units;
import org.berrywatch.dft.Augmentation;
import org.berrywatch.dft.Harmonics;
import org.berrywatch.io.Numbers;
import org.berrywatch.io.XmlNode;
import org.berrywatch.states.FormFactors;

/**
 * The projectors and augmentation charges of a data set in PAW-XML. Its tables hold the radial
 * functions themselves, in bohr.
 */
final class PawXml {
  /** ABINIT's own projections are interpolated too. */
  private static final double ORTHONORMALITY = 2e-3;

  private static final long MAX_BYTES = 64 << 20;
  private static final int MAX_PROJECTORS = 32;
  private static final Set<String> UNUSED_TABLES =
      Set.of(
          "ae_core_density",
          "pseudo_core_density",
          "pseudo_valence_density",
          "zero_potential",
          "blochl_local_ionic_potential");
  private static final XmlNode.Pruning UNUSED =
      new XmlNode.Pruning(UNUSED_TABLES, Set.of(), Set.of(), Set.of());

  private PawXml() {}

  /** {@code files} finds each type's data set. */
  static Augmentation.Source source(
      WfkHeader header, Structure structure, IntFunction<Optional<Path>> files) {
    if (!header.method().paw()) {
      return (wanted, known) -> Augmentation.NONE;
    }
    return (wanted, known) ->
        wanted ? read(header, structure, known, files) : Augmentation.DECLINED;
  }

  private static Augmentation read(
      WfkHeader header,
      Structure structure,
      Map<String, Augmentation.Dataset> known,
      IntFunction<Optional<Path>> files) {
    var byLabel = new HashMap<String, Augmentation.Dataset>();
    for (int atom = 0; atom < structure.size(); atom++) {
      int type = header.types().get(atom);
      String sum = header.species().get(type).md5();
      String key = sum + " " + header.cutoff();
      if (!known.containsKey(key)) {
        Path file = files.apply(type).orElse(null);
        if (file == null) {
          return notFound(structure.atoms().get(atom).element(), sum);
        }
        try {
          known.put(key, dataset(XmlNode.read(file, UNUSED), header.cutoff()));
        } catch (IOException | IllegalArgumentException | NoSuchElementException e) {
          return unusable(file, e);
        }
      }
      byLabel.put(structure.atoms().get(atom).label(), Objects.requireNonNull(known.get(key)));
    }
    return new Augmentation.Spheres(byLabel, ORTHONORMALITY);
  }

  /** Empty for a file that cannot be read. */
  static String md5(Path file) {
    try {
      return Files.isRegularFile(file) && Files.size(file) <= MAX_BYTES
          ? DigestUtils.md5Hex(Files.readAllBytes(file))
          : "";
    } catch (IOException e) {
      return "";
    }
  }

  private static Augmentation.Dataset dataset(XmlNode root, double cutoff) {
    List<XmlNode> states = root.get("valence_states").all("state");
    WfkHeader.requireCount("projectors", states.size(), MAX_PROJECTORS);
    double radius =
        Stream.concat(root.all("paw_radius").stream(), states.stream())
            .mapToDouble(node -> number(node, "rc"))
            .max()
            .orElseThrow();
    Grid waves = Grid.of(root, "ae_partial_wave", radius);
    List<double[]> exact = waves.tables(root, "ae_partial_wave", states);
    List<double[]> smooth = waves.tables(root, "pseudo_partial_wave", states);
    Grid projectors = Grid.of(root, "projector_function", radius);
    List<Integer> momenta =
        states.stream().map(state -> Numbers.integer(state.attribute("l"))).toList();
    return new Augmentation.Dataset(
        FormFactors.of(
            momenta,
            projectors.tables(root, "projector_function", states),
            projectors.radii,
            projectors.weights,
            cutoff),
        Arrays.stream(waves.radii).map(r -> r * Units.BOHR).toArray(),
        waves.weights,
        (i, j, multipole) ->
            IntStream.range(0, waves.radii.length)
                .mapToDouble(
                    r -> exact.get(i)[r] * exact.get(j)[r] - smooth.get(i)[r] * smooth.get(j)[r])
                .toArray());
  }

  private static double number(XmlNode node, String attribute) {
    return Numbers.parse(node.attribute(attribute));
  }

  private static Stream<XmlNode> having(Stream<XmlNode> nodes, String attribute, String value) {
    return nodes.filter(node -> node.attribute(attribute).strip().equals(value.strip()));
  }

  /** A radial grid out to the sphere's edge. */
  private record Grid(String id, double[] radii, double[] weights) {
    static Grid of(XmlNode root, String function, double radius) {
      String id = root.get(function).attribute("grid").strip();
      XmlNode grid = having(root.all("radial_grid").stream(), "id", id).findFirst().orElseThrow();
      DoubleUnaryOperator r =
          switch (grid.attribute("eq").replace(" ", "")) {
            case "r=a*(exp(d*i)-1)" -> i -> number(grid, "a") * Math.expm1(number(grid, "d") * i);
            case "r=a*exp(d*i)" -> i -> number(grid, "a") * Math.exp(number(grid, "d") * i);
            case "r=d*i" -> i -> number(grid, "d") * i;
            case "r=a*i/(n-i)" -> i -> number(grid, "a") * i / (number(grid, "n") - i);
            case "r=a*i/(1-b*i)" -> i -> number(grid, "a") * i / (1 - number(grid, "b") * i);
            default -> throw new IllegalArgumentException("its grid is " + grid.attribute("eq"));
          };
      int first = Numbers.integer(grid.attribute("istart"));
      int last = Math.min(first + 100_000, Numbers.integer(grid.attribute("iend")));
      int[] points =
          IntStream.rangeClosed(first, last)
              .takeWhile(i -> i == first || r.applyAsDouble(i - 1.0) < radius - 1e-9)
              .toArray();
      double[] slopes =
          Arrays.stream(points)
              .mapToDouble(i -> (r.applyAsDouble(i + 1e-3) - r.applyAsDouble(i - 1e-3)) / 2e-3)
              .toArray();
      return new Grid(
          id, Arrays.stream(points).asDoubleStream().map(r).toArray(), Harmonics.simpson(slopes));
    }

    /** For each state, r times its function of this name. */
    List<double[]> tables(XmlNode root, String function, List<XmlNode> states) {
      var tables = new ArrayList<double[]>();
      for (XmlNode state : states) {
        Stream<XmlNode> onGrid = having(root.all(function).stream(), "grid", id);
        XmlNode table = having(onGrid, "state", state.attribute("id")).findFirst().orElse(null);
        if (table == null) {
          throw new IllegalArgumentException(
              "a state lacks its " + function + " on the grid " + id);
        }
        double[] values = Arrays.copyOf(Numbers.all(table.text()), radii.length);
        tables.add(
            IntStream.range(0, radii.length).mapToDouble(i -> radii[i] * values[i]).toArray());
      }
      return tables;
    }
  }

  private static Augmentation notFound(String element, String md5) {
    return new Augmentation.Unavailable(
        "the PAW file of %s that it used, with the MD5 sum %s, is not where its output says"
            .formatted(element, md5),
        "Copy that file into the run's folder.");
  }

  private static Augmentation unusable(Path file, Exception cause) {
    return new Augmentation.Unavailable(
        "%s is no PAW-XML that berrywatch can use (%s)".formatted(file, cause.getMessage()),
        "Rerun it with data sets in PAW-XML, such as the JTH table.");
  }
}
