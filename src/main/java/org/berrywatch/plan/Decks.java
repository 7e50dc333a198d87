package org.berrywatch.plan;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.discovery.Codes;
import org.berrywatch.inputs.AdvisedDeck;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.InputStructure;
import org.berrywatch.inputs.PotentialLibrary;
import org.berrywatch.inputs.Template;
import org.berrywatch.inputs.TemplateFitter;

/**
 * Turns what the user names as the ends of a plan into decks: a DFT input, a run, or a CIF with
 * settings from elsewhere.
 *
 * @param pseudos a folder of potentials, in place of those that the settings name
 * @param primitive whether the polar end is reduced to its smallest cell
 */
public record Decks(Optional<Path> template, Optional<Path> pseudos, boolean primitive) {

  /**
   * One deck for each path, the last of which is the polar end. A CIF takes the template's
   * settings, else those of the other end, else plain ones.
   */
  public List<Deck> of(List<Path> paths) {
    List<GivenStructure> ends = paths.stream().map(path -> GivenStructure.read(path)).toList();
    GivenStructure last = ends.get(ends.size() - 1);
    InputStructure crystal = primitive ? last.crystal().primitive() : last.crystal();
    boolean changed =
        template.isPresent()
            || pseudos.isPresent()
            || crystal.structure().size() < last.crystal().structure().size();
    Deck polar = changed ? null : last.deck().orElse(null);
    if (polar == null) {
      Optional<Path> settings =
          template.or(
              () ->
                  Stream.of(last, ends.get(0))
                      .filter(end -> end.deck().isPresent())
                      .map(GivenStructure::path)
                      .findFirst());
      polar =
          applied(
              carrying(
                  settings.map(this::template).orElseGet(Codes::plainTemplate),
                  TemplateFitter.Use.PLAN),
              crystal);
    }
    var decks = new ArrayList<Deck>();
    for (GivenStructure end : ends.subList(0, ends.size() - 1)) {
      decks.add(
          changed || end.deck().isEmpty()
              ? new BorrowedDeck(end.crystal().structure(), polar)
              : end.deck().get());
    }
    if (ends.size() > 1
        && !ends.get(0).crystal().moments().isEmpty()
        && crystal.moments().isEmpty()) {
      polar =
          new AdvisedDeck(
              polar,
              List.of(
                  "Warning: the moments in "
                      + ends.get(0).path()
                      + " were not used. Every run has the polar end's; give that as a magnetic"
                      + " CIF."));
    }
    decks.add(
        new AdvisedDeck(
            polar,
            ends.stream()
                .flatMap(
                    end ->
                        end.crystal().doubts().stream()
                            .map(doubt -> "Warning: " + end.path() + ": " + doubt))
                .toList()));
    return decks;
  }

  public Template template(Path path) {
    return Codes.template(path)
        .orElseThrow(
            () ->
                new RunProblem(
                    Finding.Code.INCOMPATIBLE,
                    path + " holds no " + Codes.names() + " settings.",
                    "Give --template an input file, or a folder with one."));
  }

  public TemplateFitter carrying(Template settings, TemplateFitter.Use use) {
    return new TemplateFitter(
        settings, pseudos.map(folder -> new PotentialLibrary(folder, settings.dialect())), use);
  }

  public static Deck applied(TemplateFitter carrying, InputStructure crystal) {
    return GivenStructure.checked(carrying.template().file(), () -> carrying.to(crystal));
  }
}
