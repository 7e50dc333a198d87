package org.berrywatch.crystal.parents;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.match.Alignment;
import org.berrywatch.crystal.match.CellMatch;
import org.berrywatch.crystal.symmetry.PointGroup;
import org.berrywatch.crystal.symmetry.PrimitiveCell;
import org.berrywatch.crystal.symmetry.SpaceGroup;
import org.berrywatch.plan.ParentSearch;
import org.berrywatch.testing.Crystals;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/**
 * Published nonpolar and polar structures, from the folder that the property berrywatch.samples
 * names.
 */
@EnabledIfSystemProperty(named = "berrywatch.samples", matches = ".+")
class PublishedPairsTest {
  private record Pair(
      String name, Structure nonpolar, Structure polar, double givenOrder, double rePaired) {}

  private final List<Pair> pairs = new ArrayList<>();

  @BeforeEach
  void read() throws IOException {
    for (String line :
        Files.readAllLines(
            Path.of(System.getProperty("berrywatch.samples"), "structures/pairs.jsonl"))) {
      JsonNode pair = new ObjectMapper().readTree(line);
      pairs.add(
          new Pair(
              pair.get("formula").asText(),
              structure(pair, "nonpolar"),
              structure(pair, "polar"),
              pair.get("givenOrder").asDouble(),
              pair.get("rePairedAtMost").asDouble()));
    }
    assertThat(pairs).hasSize(128);
  }

  private static Structure structure(JsonNode pair, String end) {
    Function<JsonNode, Vector3> vector = row -> Vector3.of(i -> row.get(i).asDouble());
    JsonNode species = pair.get("species");
    return new Structure(
        new Lattice(Matrix3.ofRows(i -> vector.apply(pair.get(end).get("cell").get(i)))),
        IntStream.range(0, species.size())
            .mapToObj(
                i ->
                    new Atom(
                        species.get(i).asText(),
                        species.get(i).asText(),
                        vector.apply(pair.get(end).get("frac").get(i))))
            .toList());
  }

  /** The operations of the polar structure that the nonpolar one has too, as they are published. */
  private static long shared(Structure polar, Structure other) {
    return SpaceGroup.of(polar, 0.01).stream()
        .filter(operation -> operation.permutation(other, 0.05).isPresent())
        .count();
  }

  @Test
  void everyWayIsShortAndKeepsWhatItsEndsShareWhateverTheOriginAndOrder() {
    var random = new Random(1);
    var longer = new ArrayList<String>();
    for (Pair pair : pairs) {
      assertThat(Alignment.keepingOrder(pair.nonpolar, pair.polar).longestMove())
          .as(pair.name)
          .isLessThan(pair.givenOrder + 2e-3);
      for (Structure from : List.of(pair.nonpolar, Crystals.shuffled(pair.nonpolar, random))) {
        Alignment way = Alignment.best(from, pair.polar);
        long kept = shared(pair.polar, way.interpolate(from, pair.polar, 0.4));
        assertThat(kept).as(pair.name).isGreaterThanOrEqualTo(shared(pair.polar, pair.nonpolar));
        if (way.longestMove() > pair.rePaired + Alignment.WORTHWHILE + 1e-3) {
          assertThat(from).as(pair.name).isNotSameAs(pair.nonpolar);
          longer.add(pair.name);
        }
      }
    }
    // Without the published order as a hint, the search is not sure to find the shortest way.
    assertThat(longer).hasSizeLessThanOrEqualTo(2);
  }

  @Test
  void theParentIsFoundFromThePolarStructureAlone() {
    var missed = new ArrayList<String>();
    for (Pair pair : pairs) {
      List<Parent> parents = ParentFinder.of(pair.polar);
      for (Parent parent : parents) {
        PointGroup exact = PointGroup.of(parent.structure(), 1e-6);
        assertThat(exact.name()).as(pair.name).isEqualTo(parent.pointGroup());
        assertThat(exact.isPolar()).isFalse();
      }
      if (parents.isEmpty() || parents.get(0).way().longestMove() > pair.rePaired + 0.05) {
        missed.add(pair.name);
      }
    }
    System.out.println(missed.size() + " of 128 missed: " + missed);
    assertThat(missed).hasSizeLessThanOrEqualTo(5);
  }

  @Test
  void theNearestSoundParentIsMostlyAsNearAsThePublishedOne() {
    var unsound = new ArrayList<String>();
    var farther = new ArrayList<String>();
    for (Pair pair : pairs) {
      Parent used = ParentSearch.of(pair.polar).required().preferred();
      assertThat(used.alike()).as(pair.name).isEmpty();
      if (!used.isSound()) {
        unsound.add(pair.name);
      }
      if (used.way().longestMove() > pair.rePaired + 0.05) {
        farther.add(pair.name);
      }
    }
    System.out.println("unsound: " + unsound + "; farther: " + farther);
    assertThat(unsound).hasSizeLessThanOrEqualTo(3);
    assertThat(farther).hasSizeLessThanOrEqualTo(11);
  }

  @Test
  void theNonpolarEndMayComeAsItsPrimitiveCellInAnyBasis() {
    var random = new Random(2);
    var missed = new ArrayList<String>();
    for (Pair pair : pairs) {
      Structure primitive =
          Crystals.inRandomBasis(PrimitiveCell.of(pair.nonpolar, 0.01).structure(), random);
      double move =
          CellMatch.best(primitive, pair.polar)
              .map(match -> match.way().longestMove())
              .orElse(Double.NaN);
      if (!(move <= pair.rePaired + 0.05)) {
        missed.add(pair.name);
      }
    }
    System.out.println(missed.size() + " of 128 missed: " + missed);
    assertThat(missed).hasSizeLessThanOrEqualTo(5);
  }
}
