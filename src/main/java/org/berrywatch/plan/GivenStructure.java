package org.berrywatch.plan;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.berrywatch.cif.Cif;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.Codes;
import org.berrywatch.discovery.GivenPaths;
import org.berrywatch.discovery.Member;
import org.berrywatch.inputs.AdvisedDeck;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.InputStructure;
import org.berrywatch.inputs.Template;
import org.berrywatch.io.Lines;
import org.berrywatch.io.Listing;
import org.berrywatch.io.TypedText;

/**
 * The crystal at a path that the user named.
 *
 * @param deck the input that it came with; a CIF has none
 */
public record GivenStructure(Path path, InputStructure crystal, Optional<Deck> deck) {
  /** In Å. A structure that is copied from an output is off by less. */
  private static final double SAME = 2e-3;

  private static final int MAX_LOOKS = 50;

  private static final Pattern OUTPUT_NAME =
      Pattern.compile(
          "(OUTCAR|vasprun|OSZICAR|XDATCAR).*|.*\\.(abo[A-Z\\d]*|xml)|.*_(GSR|HIST|OUT)\\.nc");

  private static final Pattern OUTPUT_TEXT =
      Pattern.compile("Program PWSCF|Version \\S+ of ABINIT");

  public static GivenStructure read(Path path) {
    Optional<InputStructure> cif = cif(path);
    if (cif.isPresent()) {
      return new GivenStructure(path, cif.get(), Optional.empty());
    }
    Deck deck = deck(path);
    return new GivenStructure(
        path,
        new InputStructure(
            deck.structure(), List.of(), overtaken(path, deck).stream().toList(), isMagnetic(path)),
        Optional.of(deck));
  }

  private static boolean isMagnetic(Path path) {
    try {
      return Codes.template(isOutput(path) ? Listing.parentOf(path) : path)
          .filter(Template::isMagnetic)
          .isPresent();
    } catch (RunProblem | IllegalArgumentException unfitAsATemplate) {
      return false;
    }
  }

  private static Optional<InputStructure> cif(Path path) {
    try {
      if (!Files.isRegularFile(path) || Files.size(path) > TypedText.MAX_BYTES || isOutput(path)) {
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

  private static boolean isOutput(Path path) {
    try {
      return Files.isRegularFile(path)
          && (OUTPUT_NAME.matcher(Listing.nameOf(path)).matches()
              || OUTPUT_TEXT.matcher(Lines.head(path, 1 << 14)).find());
    } catch (IOException e) {
      return false;
    }
  }

  /** The input in a file or a folder, or behind a finished run or one of its outputs. */
  public static Deck deck(Path path) {
    if (isOutput(path)) {
      return ofOutput(path);
    }
    if (Files.isRegularFile(path) && Listing.nameOf(path).matches("INCAR|KPOINTS")) {
      return deck(Listing.parentOf(path));
    }
    Optional<Deck> deck = Files.isDirectory(path) ? ofRun(run(path)) : Optional.empty();
    String fault =
        Files.isDirectory(path)
            ? " holds no " + Codes.names() + " input."
            : " is in an unknown format: it is neither a CIF nor a " + Codes.names() + " input.";
    return checked(
        path,
        () ->
            deck.or(() -> Codes.deck(path))
                .orElseThrow(
                    () ->
                        new RunProblem(
                            Finding.Code.INCOMPATIBLE,
                            path + fault,
                            "Give a CIF, an input file, or a run's folder with its input in it.")));
  }

  private static Optional<Deck> ofRun(Member run) {
    Optional<Deck> deck;
    try {
      deck = Codes.deck(run);
    } catch (RunProblem e) {
      throw new RunProblem(e.finding().about(run.folder().toString()));
    }
    try {
      if (run.code() != null && run.results() != null) {
        Codes.named(run.code()).read(run.results()).states().wavefunctions().close();
      }
    } catch (RunProblem e) {
      if (e.finding().code() == Finding.Code.UNCONVERGED) {
        return deck.map(
            last ->
                new AdvisedDeck(
                    last,
                    List.of(
                        "Warning: the last structure of "
                            + run.folder()
                            + " was taken, but "
                            + e.getMessage())));
      }
    }
    return deck;
  }

  private static Member run(Path folder) {
    Candidate run = GivenPaths.ofRuns(List.of(folder));
    if (!run.findings().isEmpty()) {
      throw new RunProblem(run.findings().get(0));
    }
    return run.fixed().get(0);
  }

  /** Without its results, the folder would give the structure that the run started from. */
  private static Deck ofOutput(Path output) {
    Path folder = Listing.parentOf(output);
    if (run(folder).results() == null) {
      throw new RunProblem(
          Finding.Code.UNREADABLE,
          output
              + " is an output, and the results of its run, with the last structure, are not beside"
              + " it.",
          "Copy the final structure into an input, and give that.");
    }
    Deck deck = deck(folder);
    return new AdvisedDeck(
        deck,
        List.of(
            Listing.nameOf(output)
                + " stands for the run in "
                + folder
                + ", whose last structure was taken."));
  }

  /** An input is taken at its word, but a relaxation may have gone on from it. */
  private static Optional<String> overtaken(Path file, Deck deck) {
    if (isOutput(file) || Listing.nameOf(file).startsWith("CONTCAR")) {
      return Optional.empty();
    }
    Path folder = Files.isDirectory(file) ? file : Listing.parentOf(file);
    return endsIn(folder).stream()
        .filter(end -> end.elements().equals(deck.structure().elements()))
        .map(end -> end.distanceTo(deck.structure()))
        .min(Comparator.naturalOrder())
        .filter(distance -> distance > SAME)
        .map(
            distance ->
                String.format(
                    Locale.ROOT,
                    "A run beside this input ended at another structure, %.3f Å away. The input's"
                        + " own was taken; for the relaxed one, give the folder %s, or its"
                        + " CONTCAR.",
                    distance,
                    folder));
  }

  /** The last structures of the finished runs in a folder, if it shows signs of any. */
  private static List<Structure> endsIn(Path folder) {
    try {
      boolean hasRun =
          Listing.names(folder).stream()
              .filter(name -> name.matches("(?i).*(out|log|abo|pwo|xml).*"))
              .limit(MAX_LOOKS)
              .anyMatch(name -> isOutput(folder.resolve(name)));
      Member run = hasRun ? run(folder) : null;
      Path last = folder.resolve("CONTCAR");
      Optional<Deck> end =
          run != null && run.results() != null
              ? Codes.deck(run)
              : Optional.of(last).filter(Files::isRegularFile).flatMap(Codes::deck);
      return end.map(Deck::structure).stream().toList();
    } catch (IOException | RunProblem noOneFinishedRun) {
      return List.of();
    }
  }

  /** A fault in a setting that is only read for writing should name this input too. */
  static Deck checked(Path path, Supplier<Deck> reading) {
    try {
      Deck deck = reading.get();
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
