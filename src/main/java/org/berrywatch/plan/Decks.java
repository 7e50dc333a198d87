package org.berrywatch.plan;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.discovery.Codes;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.InputAdvice;
import org.berrywatch.inputs.InputStructure;
import org.berrywatch.inputs.PotentialLibrary;
import org.berrywatch.inputs.Template;
import org.berrywatch.inputs.TemplateFitter;
import org.jspecify.annotations.Nullable;

/**
 * Turns what the user names as the ends of a plan into decks: a DFT input, a run, or a CIF with
 * settings from elsewhere.
 *
 * @param pseudos a folder of potentials, in place of those that the settings name
 * @param primitive whether the polar end is reduced to its smallest cell
 */
public record Decks(Optional<Path> template, Optional<Path> pseudos, boolean primitive) {

  /**
   * The ends of a plan.
   *
   * @param start none if a parent has to be found. It has no deck if it takes the polar end's
   *     settings
   * @param paths as the user gave them
   * @param advice what the user should know of how the polar deck was made
   */
  public record Ends(
      @Nullable GivenStructure start, Deck polar, List<Path> paths, List<InputAdvice> advice) {}

  /**
   * Reads one or two paths, the last of which is the polar end. A CIF takes the template's
   * settings, else those of the other end, else plain ones.
   */
  public Ends of(List<Path> paths) {
    List<GivenStructure> ends = paths.stream().map(GivenStructure::read).toList();
    GivenStructure first = ends.get(0);
    GivenStructure last = ends.get(ends.size() - 1);
    ends.forEach(Decks::requireNoDoubt);
    InputStructure crystal = primitive ? last.crystal().primitive() : last.crystal();
    boolean changed =
        template.isPresent()
            || pseudos.isPresent()
            || crystal.structure().size() < last.crystal().structure().size();
    var advice = new ArrayList<InputAdvice>();
    Deck polar;
    boolean magnetic = crystal.fromMagneticInput();
    if (!changed && last.deck().isPresent()) {
      polar = GivenStructure.checked(last.path(), last.deck().get()::withEmptyBands);
      advice.addAll(last.advice());
    } else {
      Optional<Path> ownInput =
          Stream.of(last, first)
              .filter(end -> end.deck().isPresent())
              .map(GivenStructure::path)
              .findFirst();
      Template settings =
          template.or(() -> ownInput).map(this::template).orElseGet(Codes::plainTemplate);
      TemplateFitter fitter = fitter(settings, TemplateFitter.Use.PLAN);
      polar = GivenStructure.checked(settings.file(), () -> fitter.to(crystal).withEmptyBands());
      magnetic = settings.isMagnetic() || !crystal.moments().isEmpty();
    }
    if (!first.crystal().moments().isEmpty() && crystal.moments().isEmpty()) {
      throw unusedMoments(first.path());
    } else if (first.crystal().fromMagneticInput() && !magnetic) {
      throw lostSpin(first.path());
    }
    GivenStructure start = changed ? GivenStructure.bare(first.path(), first.crystal()) : first;
    return new Ends(ends.size() > 1 ? start : null, polar, paths, advice);
  }

  public Template template(Path path) {
    String fault = path + " holds no " + Codes.names() + " settings.";
    String remedy = "Give --template an input file, or a folder with one.";
    return Codes.template(path).orElseThrow(() -> Template.refusal(fault, remedy));
  }

  public TemplateFitter fitter(Template settings, TemplateFitter.Use use) {
    return new TemplateFitter(
        settings, pseudos.map(folder -> new PotentialLibrary(folder, settings.dialect())), use);
  }

  private static void requireNoDoubt(GivenStructure end) {
    if (!end.crystal().doubts().isEmpty()) {
      throw Template.refusal(
          "%s: %s".formatted(end.path(), String.join(" ", end.crystal().doubts())),
          "Nothing was planned. Put that right, and plan again.");
    }
  }

  private static RunProblem unusedMoments(Path start) {
    return Template.refusal(
        "The moments in %s would be lost, since every run has the polar end's.".formatted(start),
        "Give the polar end as a magnetic CIF, or the start without moments.");
  }

  private static RunProblem lostSpin(Path start) {
    return Template.refusal(
        "%s is the input of a magnet, and the polar end's settings have no spin.".formatted(start),
        "Put the moments and U into those, or give the start as a structure alone.");
  }
}
