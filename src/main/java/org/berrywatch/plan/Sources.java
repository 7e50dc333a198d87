package org.berrywatch.plan;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Deck;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.Codes;
import org.berrywatch.discovery.GivenPaths;
import org.berrywatch.io.TypedText;
import org.berrywatch.io.internal.Cif;

/**
 * Turns what the user names as the ends of a plan into decks: a DFT input, a run, or a CIF with
 * settings from elsewhere.
 */
public record Sources(Codes codes, Optional<Path> template) {
  /**
   * One deck for each path. A CIF takes the template's settings, else those of the other end, else
   * plain ones.
   */
  public List<Deck> decks(List<Path> paths) {
    List<Optional<Structure>> cifs = paths.stream().map(Sources::cif).toList();
    Optional<Path> settings =
        template.or(
            () ->
                IntStream.range(0, paths.size())
                    .filter(i -> cifs.get(i).isEmpty())
                    .mapToObj(paths::get)
                    .findFirst());
    var decks = new ArrayList<Deck>();
    for (int i = 0; i < paths.size(); i++) {
      Structure structure = cifs.get(i).orElse(null);
      if (structure == null) {
        Deck own = deck(paths.get(i));
        decks.add(template.map(path -> applied(path, own.structure())).orElse(own));
      } else {
        decks.add(
            settings
                .map(path -> applied(path, structure))
                .orElseGet(() -> codes.plainDeck(structure)));
      }
    }
    return decks;
  }

  private static Optional<Structure> cif(Path path) {
    try {
      if (!Files.isRegularFile(path) || Files.size(path) > TypedText.MOST_BYTES) {
        return Optional.empty();
      }
      String text = TypedText.read(path);
      if (text.isBlank()) {
        throw new IOException("it is empty");
      }
      return Cif.isCif(path, text) ? Optional.of(Cif.parse(text)) : Optional.empty();
    } catch (IOException | IllegalArgumentException e) {
      throw RunProblem.badInput(path, e);
    }
  }

  private Deck applied(Path path, Structure structure) {
    return checked(
        path,
        codes
            .template(path, structure)
            .orElseThrow(
                () ->
                    Planner.refusal(
                        path + " holds no " + codes.names() + " settings.",
                        "Give --template an input file, or a folder with one.")));
  }

  /** The input in a file or a folder, or behind a finished run. */
  Deck deck(Path path) {
    Optional<Deck> deck = Optional.empty();
    if (Files.isDirectory(path)) {
      Candidate run = GivenPaths.ofRuns(List.of(path), codes);
      if (!run.findings().isEmpty()) {
        throw new RunProblem(run.findings().get(0));
      }
      deck = codes.deck(run.fixed().get(0));
    }
    String fault =
        Files.isDirectory(path)
            ? " holds no " + codes.names() + " input."
            : " is in an unknown format: it is neither a CIF nor a " + codes.names() + " input.";
    return checked(
        path,
        deck.or(() -> codes.deck(path))
            .orElseThrow(
                () ->
                    Planner.refusal(
                        path + fault,
                        "Give a CIF, an input file, or a run's folder with its input in it.")));
  }

  /** A fault in a setting that is only read for writing should name this input too. */
  private static Deck checked(Path path, Deck deck) {
    try {
      deck.inputs(
          deck.structure(),
          IntStream.range(0, deck.structure().size()).boxed().toList(),
          new KMesh(1, 1, 1, Vector3.ZERO));
      deck.settings();
      return deck;
    } catch (IllegalArgumentException e) {
      throw RunProblem.badInput(path, e);
    }
  }
}
