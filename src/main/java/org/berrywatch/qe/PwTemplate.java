package org.berrywatch.qe;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Elements;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.Deck;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.io.Listing;

/**
 * Applies a pw.x input to another structure. It needs its namelists and ATOMIC_SPECIES, and may
 * have a structure too.
 */
final class PwTemplate {
  private PwTemplate() {}

  static Optional<Deck> find(Path path, Structure structure) {
    Path blamed = path;
    try {
      List<Path> files =
          Files.isDirectory(path)
              ? PwInput.filesIn(path, Listing.names(path))
              : Stream.of(path).filter(PwInput::isInput).toList();
      var inputs = new ArrayList<PwInput>();
      for (Path file : files) {
        inputs.add(PwInput.read(file));
      }
      PwInput input =
          inputs.stream()
              .min(Comparator.comparing(one -> !one.calculation().equals("scf")))
              .orElse(null);
      if (input == null) {
        return Optional.empty();
      }
      blamed = input.file();
      return Optional.of(applied(input, structure));
    } catch (IOException | RuntimeException e) {
      throw RunProblem.badInput(blamed, e);
    }
  }

  private static Deck applied(PwInput input, Structure structure) {
    Namelist system = input.namelist("SYSTEM");
    List<String> lines =
        input
            .card("ATOMIC_SPECIES")
            .orElseThrow(() -> new IllegalArgumentException("it has no ATOMIC_SPECIES card"))
            .lines();
    if (!system.has("ntyp")) {
      system.set("ntyp", String.valueOf(lines.size()));
    }
    List<String> species =
        input.rows("ATOMIC_SPECIES", input.count("ntyp"), 3).stream()
            .map(row -> row.get(0))
            .toList();
    boolean ownAtoms =
        input
            .card("ATOMIC_POSITIONS")
            .filter(card -> !card.lines().isEmpty() && !system.has("space_group"))
            .isPresent();
    Structure own = ownAtoms ? input.structure() : null;
    List<Integer> counterparts =
        own == null ? Collections.nCopies(structure.size(), -1) : Deck.counterparts(own, structure);
    var atoms = new ArrayList<Atom>();
    for (int i = 0; i < structure.size(); i++) {
      String element = structure.atoms().get(i).element();
      String label =
          own != null && counterparts.get(i) >= 0
              ? own.labels().get(counterparts.get(i))
              : species.stream()
                  .filter(name -> Elements.of(name).equals(element))
                  .findFirst()
                  .orElseThrow(
                      () ->
                          new IllegalArgumentException(
                              "its ATOMIC_SPECIES card has no " + element));
      atoms.add(new Atom(label, element, structure.position(i)));
    }
    if (own != null && own.size() != structure.size()) {
      double times = (double) structure.size() / own.size();
      system
          .number("nbnd")
          .ifPresent(bands -> system.set("nbnd", String.valueOf((int) Math.ceil(bands * times))));
      system
          .number("tot_magnetization")
          .ifPresent(moment -> system.set("tot_magnetization", String.valueOf(moment * times)));
    }
    system.remove("nr[123]s?");
    Optional<KMesh> mesh =
        input
            .card("K_POINTS")
            .flatMap(card -> input.mesh())
            .map(grid -> own == null ? grid : grid.carriedOver(own.lattice(), structure.lattice()));
    var settings =
        new PwInput(
            input.file(),
            input.namelists(),
            input.cards().stream()
                .filter(card -> !card.name().equals("ATOMIC_POSITIONS"))
                .toList());
    return new PwDeck(settings, new Structure(structure.lattice(), atoms), mesh, null);
  }
}
