package org.berrywatch.plan;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Pattern;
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
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.InputAdvice;
import org.berrywatch.inputs.InputStructure;
import org.berrywatch.inputs.Template;
import org.berrywatch.inputs.Tuning;
import org.berrywatch.io.Lines;
import org.berrywatch.io.Listing;
import org.berrywatch.io.TypedText;

/**
 * The crystal at a path that the user named.
 *
 * @param deck the input that it came with; a CIF has none
 * @param advice what the user should know of which structure the deck has
 */
public record GivenStructure(
    Path path, InputStructure crystal, Optional<Deck> deck, List<InputAdvice> advice) {
  /** In Å. A structure that is copied from an output is off by less. */
  private static final double SAME = 2e-3;

  private static final int MAX_LOOKS = 50;

  private static final Pattern OUTPUT_NAME =
      Pattern.compile(
          "(OUTCAR|vasprun|OSZICAR|XDATCAR).*|.*\\.(abo[A-Z\\d]*|xml)|.*_(GSR|HIST|OUT)\\.nc");

  private static final Pattern OUTPUT_TEXT =
      Pattern.compile("Program PWSCF|Version \\S+ of ABINIT");

  static GivenStructure bare(Path path, InputStructure crystal) {
    return new GivenStructure(path, crystal, Optional.empty(), List.of());
  }

  public static GivenStructure read(Path path) {
    Optional<InputStructure> cif = RunProblem.readingInput(path, () -> cif(path));
    if (cif.isPresent()) {
      return bare(path, cif.get());
    }
    var advice = new ArrayList<InputAdvice>();
    Deck deck = deck(path, advice);
    List<String> doubts =
        unfinished(path).or(() -> overtaken(path, deck.structure())).stream().toList();
    boolean magnetic = hasSettings(path, Template::isMagnetic);
    var crystal = new InputStructure(deck.structure(), List.of(), doubts, magnetic);
    return new GivenStructure(path, crystal, Optional.of(deck), advice);
  }

  private static boolean relaxes(Path path) {
    return hasSettings(path, own -> own.dialect().relaxes());
  }

  /** False for an input that cannot serve as a template. */
  private static boolean hasSettings(Path path, Predicate<Template> kind) {
    Path input = isOutput(path) ? Listing.parentOf(path) : path;
    return RunProblem.ifReadable(() -> Codes.template(input).filter(kind).isPresent())
        .orElse(false);
  }

  private static Optional<InputStructure> cif(Path path) throws IOException {
    if (!Files.isRegularFile(path) || Files.size(path) > TypedText.MAX_BYTES || isOutput(path)) {
      return Optional.empty();
    }
    String text = TypedText.withPlainBlanks(TypedText.read(path));
    if (text.isBlank()) {
      throw new IOException("it is empty");
    }
    return Cif.isCif(path, text) ? Optional.of(Cif.parse(text)) : Optional.empty();
  }

  private static boolean isOutput(Path path) {
    return Files.isRegularFile(path)
        && (OUTPUT_NAME.matcher(Listing.nameOf(path)).matches()
            || RunProblem.ifReadable(() -> OUTPUT_TEXT.matcher(Lines.head(path, 1 << 14)).find())
                .orElse(false));
  }

  /** The input in a file or a folder, or behind a finished run or one of its outputs. */
  static Deck deck(Path path, List<InputAdvice> advice) {
    if (isOutput(path)) {
      return ofOutput(path, advice);
    }
    if (Files.isRegularFile(path) && Listing.nameOf(path).matches("INCAR|KPOINTS")) {
      return deck(Listing.parentOf(path), advice);
    }
    Optional<Deck> deck = Files.isDirectory(path) ? ofRun(run(path)) : Optional.empty();
    return checked(path, () -> deck.or(() -> Codes.deck(path)).orElseThrow(() -> noInput(path)));
  }

  private static Optional<Deck> ofRun(Member run) {
    try {
      return Codes.deck(run);
    } catch (RunProblem e) {
      throw new RunProblem(e.finding().about(run.folder().toString()));
    }
  }

  /** A run that has not come to its end does not have the structure that it was started for. */
  private static Optional<String> unfinished(Path path) {
    Path folder = Files.isDirectory(path) ? path : Listing.parentOf(path);
    boolean contcar = Listing.nameOf(path).startsWith("CONTCAR");
    boolean relaxes = relaxes(path);
    boolean ofRun = Files.isDirectory(path) || isOutput(path) || contcar;
    Member run = ofRun || relaxes ? RunProblem.ifReadable(() -> run(folder)).orElse(null) : null;
    if (run == null) {
      return Optional.empty();
    } else if (run.code() == null || run.results() == null) {
      boolean started =
          relaxes && !contcar && RunProblem.ifReadable(() -> holdsOutput(folder)).orElse(false);
      return started
          ? Optional.of(notFinished(folder, "it has left no results."))
          : Optional.empty();
    }
    try {
      if (relaxes) {
        run.dftCode().requireEnded(run.results());
      }
    } catch (RunProblem e) {
      return Optional.of(notFinished(folder, e.finding().message()));
    }
    try {
      run.dftCode().read(run.results()).states().wavefunctions().close();
    } catch (RunProblem e) {
      // A plan needs only the structure, so no other fault of the run matters.
      if (e.finding().code() == Finding.Code.UNCONVERGED) {
        return Optional.of(notFinished(folder, e.finding().message()));
      }
    }
    return Optional.empty();
  }

  private static boolean holdsOutput(Path folder) throws IOException {
    return Listing.names(folder).stream()
        .filter(name -> name.matches("(?i).*(out|log|abo|pwo|xml).*"))
        .limit(MAX_LOOKS)
        .anyMatch(name -> isOutput(folder.resolve(name)));
  }

  private static Member run(Path folder) {
    Candidate run = GivenPaths.ofRuns(List.of(folder));
    if (!run.findings().isEmpty()) {
      throw new RunProblem(run.findings().get(0));
    }
    return run.fixed().get(0);
  }

  /** Without its results, the folder would give the structure that the run started from. */
  private static Deck ofOutput(Path output, List<InputAdvice> advice) {
    Path folder = Listing.parentOf(output);
    if (run(folder).results() == null) {
      throw loneOutput(output);
    }
    Deck deck = deck(folder, advice);
    advice.add(
        InputAdvice.note(
            "%s stands for the run in %s, whose last structure was taken.",
            Listing.nameOf(output), folder));
    return deck;
  }

  /**
   * An input is taken at its word, but a relaxation may have gone on from it. A static input is no
   * relaxation's start, but the INCAR beside a POSCAR may have been replaced since.
   */
  private static Optional<String> overtaken(Path file, Structure given) {
    String name = Listing.nameOf(file);
    boolean mayBeAStart = Files.isDirectory(file) || name.startsWith("POSCAR") || relaxes(file);
    if (isOutput(file) || name.startsWith("CONTCAR") || !mayBeAStart) {
      return Optional.empty();
    }
    Path folder = Files.isDirectory(file) ? file : Listing.parentOf(file);
    return RunProblem.ifReadable(() -> finishedIn(folder))
        .flatMap(deck -> deck.map(Deck::structure))
        .filter(end -> end.elements().equals(given.elements()) && end.distanceTo(given) > SAME)
        .map(end -> endedElsewhere(folder, end.distanceTo(given)));
  }

  /** The deck with the last structure of the run in a folder, if it shows signs of one. */
  private static Optional<Deck> finishedIn(Path folder) throws IOException {
    Member run = holdsOutput(folder) ? run(folder) : null;
    return run != null && run.results() != null
        ? Codes.deck(run)
        : Optional.of(folder.resolve("CONTCAR")).filter(Files::isRegularFile).flatMap(Codes::deck);
  }

  /** Some settings are read only when inputs are written. A trial names the file at fault now. */
  static Deck checked(Path path, Supplier<Deck> reading) {
    return RunProblem.readingInput(
        path,
        () -> {
          Deck deck = reading.get();
          deck.inputs(deck.structure(), new KMesh(1, 1, 1, Vector3.ZERO), Tuning.plain(false));
          deck.settings();
          return deck;
        });
  }

  private static RunProblem noInput(Path path) {
    String fault =
        Files.isDirectory(path) ? "holds no" : "is in an unknown format: it is neither a CIF nor a";
    return Template.refusal(
        "%s %s %s input.".formatted(path, fault, Codes.names()),
        "Give a CIF, an input file, or a run's folder with its input in it.");
  }

  private static RunProblem loneOutput(Path output) {
    return new RunProblem(
        Finding.Code.UNREADABLE,
        "%s is an output, and the results of its run, with the last structure, are not beside it."
            .formatted(output),
        "Copy the final structure into an input, and give that.");
  }

  private static String notFinished(Path folder, String cause) {
    return "The run in %s has not finished: %s Finish it, or copy the structure that you want into an input in a new folder."
        .formatted(folder, cause);
  }

  private static String endedElsewhere(Path folder, double distance) {
    return String.format(
        Locale.ROOT,
        "A run beside this input ended at another structure, %.3f Å away. For the relaxed one, give"
            + " the folder %s, or its CONTCAR; for the input's own, copy it to a new folder.",
        distance,
        folder);
  }
}
