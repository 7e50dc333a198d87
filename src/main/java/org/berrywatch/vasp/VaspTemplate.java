package org.berrywatch.vasp;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Elements;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.Deck;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.io.Listing;
import org.berrywatch.io.TypedText;

/** Applies an INCAR, with any POSCAR, KPOINTS and POTCAR beside it, to another structure. */
final class VaspTemplate {
  private VaspTemplate() {}

  static Deck plain(Structure structure) {
    return new VaspDeck(
        poscar(structure, List.of()),
        Optional.empty(),
        Optional.of(Kpoints.spaced(structure.lattice(), VaspDeck.SPACING)),
        Optional.empty());
  }

  static Optional<Deck> find(Path path, Structure structure) {
    try {
      VaspFolder folder = VaspFolder.of(Files.isDirectory(path) ? path : Listing.parentOf(path));
      boolean isIncar = Files.isRegularFile(path) && !Poscar.looksLikeOne(path);
      Optional<Path> incar = isIncar ? Optional.of(path) : folder.input("INCAR");
      Optional<Path> poscar =
          Files.isRegularFile(path) && !isIncar ? Optional.of(path) : folder.input("POSCAR");
      Optional<String> text =
          incar.isPresent() ? Optional.of(TypedText.read(incar.get())) : Optional.empty();
      boolean known =
          isIncar
              ? Listing.nameOf(path).startsWith("INCAR")
                  || Tags.ofIncar(text.orElse("")).values().keySet().stream()
                      .anyMatch(tag -> tag.matches("ENCUT|PREC|EDIFF|ISMEAR"))
              : incar.isPresent() || poscar.isPresent();
      if (!known) {
        return Optional.empty();
      }
      Optional<Path> potcar = folder.input("POTCAR");
      List<String> types = potcar.map(VaspDeck::elements).orElse(List.of());
      Structure own =
          poscar.isPresent()
              ? Poscar.parse(TypedText.read(poscar.get()), () -> types).structure()
              : null;
      Poscar sorted = poscar(structure, own != null ? own.elements() : types);
      Optional<KMesh> mesh =
          Optional.of(
              Kpoints.spaced(
                  structure.lattice(),
                  Tags.ofIncar(text.orElse("")).number("KSPACING", VaspDeck.SPACING)));
      if (folder.input("KPOINTS").isPresent()) {
        mesh =
            new Kpoints(TypedText.read(folder.input("KPOINTS").get()))
                .mesh(own == null ? structure.lattice() : own.lattice())
                .map(
                    grid ->
                        own == null ? grid : grid.carriedOver(own.lattice(), structure.lattice()));
      }
      // A POTCAR for other types would run without complaint, and give nonsense.
      boolean fits = types.equals(sorted.structure().elements().stream().distinct().toList());
      return Optional.of(
          new VaspDeck(
              sorted,
              text.map(given -> own == null ? given : adapted(given, own, sorted.structure())),
              mesh,
              potcar.filter(file -> fits)));
    } catch (IOException | RuntimeException e) {
      throw RunProblem.badInput(path, e);
    }
  }

  /**
   * The atoms sorted into types, in the template's order, since its lists for each type rest on
   * that.
   */
  private static Poscar poscar(Structure structure, List<String> wanted) {
    List<String> order =
        Stream.concat(wanted.stream(), structure.elements().stream()).distinct().toList();
    List<Atom> atoms =
        structure.byElement().atoms().stream()
            .sorted(Comparator.comparingInt(atom -> order.indexOf(atom.element())))
            .toList();
    return new Poscar(structure.formula(), new Structure(structure.lattice(), atoms), List.of());
  }

  /** Fits the settings that count atoms, types or electrons to the new cell. */
  private static String adapted(String incar, Structure own, Structure structure) {
    Tags tags = Tags.ofIncar(incar);
    var replaced = new LinkedHashMap<String, String>();
    List<Integer> counterparts = Deck.counterparts(own, structure);
    int width = tags.noncollinear() ? 3 : 1;
    List<String> moments = tags.list("MAGMOM");
    if (moments.size() >= width * own.size()) {
      replaced.put(
          "MAGMOM",
          counterparts.stream()
              .flatMap(
                  atom ->
                      (atom < 0
                              ? Collections.nCopies(width, "0")
                              : moments.subList(width * atom, width * (atom + 1)))
                          .stream())
              .collect(Collectors.joining(" ")));
    }
    List<String> ownTypes = own.labels().stream().distinct().map(Elements::of).toList();
    for (String tag : List.of("LDAUL", "LDAUU", "LDAUJ")) {
      List<String> values = tags.list(tag);
      if (values.size() == ownTypes.size()) {
        replaced.put(
            tag,
            structure.elements().stream()
                .distinct()
                .map(ownTypes::indexOf)
                .map(type -> type >= 0 ? values.get(type) : tag.equals("LDAUL") ? "-1" : "0")
                .collect(Collectors.joining(" ")));
      }
    }
    for (String tag : List.of("NBANDS", "NELECT", "NUPDOWN")) {
      if (own.size() != structure.size() && tags.number(tag, 0) > 0) {
        replaced.put(
            tag,
            String.valueOf((int) Math.ceil(tags.number(tag, 0) * structure.size() / own.size())));
      }
    }
    return VaspDeck.edited(incar, replaced, List.of());
  }
}
