package org.berrywatch.discovery;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.io.Listing;

/**
 * A folder {@code remedy-N} of runs that mend a chain. Once one of them has started they are part
 * of it: intermediates join the chain, and a set with both ends replaces it.
 */
public final class RemedyFolder {
  private static final String MADE_FOR = "made-for.txt";

  /** The names of a whole chain's runs are numbered along its path. */
  private static final Comparator<Member> ALONG_PATH =
      Comparator.<Member, Boolean>comparing(run -> run.role() != Role.NONPOLAR)
          .thenComparing(run -> run.role() == Role.POLAR)
          .thenComparingInt(run -> run.name().length())
          .thenComparing(Member::name);

  private RemedyFolder() {}

  public static String name(int round, String group) {
    return "remedy-" + round + (group.isEmpty() ? "" : "-" + group);
  }

  /** The chain with the remedy folders that lie directly in these other places. */
  public static Candidate attach(Candidate chain, List<Path> places, Outlines outlines) {
    var folders = new ArrayList<Folder>();
    for (Path place : places) {
      namesIn(place).forEach(name -> folders.add(Folder.scanned(place.resolve(name))));
    }
    return join(chain, folders, outlines);
  }

  /** The remedy folders in a place, which for most chains does not exist. */
  public static List<String> namesIn(Path place) {
    return RunProblem.ifReadable(
            () -> Listing.names(place).stream().filter(FolderName.REMEDY::in).toList())
        .orElse(List.of());
  }

  static Candidate join(Candidate original, List<Folder> folders, Outlines outlines) {
    Candidate chain = original;
    List<Folder> own =
        folders.stream()
            .filter(f -> FolderName.REMEDY.in(f.name()))
            .filter(f -> f.name().equals(name(round(f), original.group())))
            .sorted(Comparator.comparingInt(RemedyFolder::round))
            .toList();
    for (Folder folder : own) {
      List<Member> runs =
          folder.children().stream()
              .flatMap(child -> ChainFinder.everyRun(child).stream())
              .map(run -> run.as(folder.name() + "/" + run.name(), run.role()))
              .toList();
      if (round(folder) > chain.remedyRound()
          && runs.stream().anyMatch(run -> run.results() != null)
          && fits(folder.path(), original, outlines)) {
        chain = mended(chain, folder, runs);
      }
    }
    return chain;
  }

  private static Candidate mended(Candidate chain, Folder remedy, List<Member> runs) {
    long ends = runs.stream().filter(run -> run.role().isEnd()).count();
    if (ends == 0) {
      List<Member> floating = Stream.concat(chain.floating().stream(), runs.stream()).toList();
      return chain.remedied(round(remedy), chain.fixed(), floating, chain.findings());
    }
    List<Member> whole =
        runs.stream()
            .filter(run -> !chain.fromOpposite() || run.role() != Role.NONPOLAR)
            .sorted(ALONG_PATH)
            .toList();
    Finding lack = RunProblem.incomplete(remedy.path() + " lacks one end of the chain.").finding();
    boolean complete = ends > 1 || chain.fromOpposite();
    return chain.remedied(
        round(remedy), whole, List.of(), complete ? chain.findings() : List.of(lack));
  }

  /** Whether berrywatch wrote this remedy folder. */
  public static boolean isLabelled(Path folder) {
    return !Files.isSymbolicLink(folder) && Files.exists(folder.resolve(MADE_FOR));
  }

  /** The file in a remedy folder that says which runs it was made for. */
  public static Map<String, String> label(Candidate chain) {
    return Map.of(
        MADE_FOR, ends(chain, new Outlines()).collect(Collectors.joining("\n", "", "\n")));
  }

  /**
   * Whether the chain's own runs are still those, or have only been purged. A folder without a
   * label is the user's own.
   */
  private static boolean fits(Path folder, Candidate chain, Outlines outlines) {
    try {
      // Release 0.1 could write a list of Hubbard values that was cut short.
      List<String> madeFor =
          Files.readAllLines(folder.resolve(MADE_FOR)).stream()
              .map(line -> line.replaceFirst("\\), \\d+ eV$", ""))
              .toList();
      return ends(chain, outlines).allMatch(end -> madeFor.stream().anyMatch(end::startsWith));
    } catch (IOException e) {
      return true;
    }
  }

  /** Each finished run that the chain started from, by its structure and settings. */
  private static Stream<String> ends(Candidate chain, Outlines outlines) {
    return chain.origin().stream()
        .map(outlines::of)
        .filter(outline -> !outline.settings().isEmpty())
        .map(outline -> outline.formula() + " " + outline.geometry() + " " + outline.settings());
  }

  private static int round(Folder folder) {
    return Integer.parseInt(FolderName.REMEDY.matcher(folder.name()).replaceFirst("$1"));
  }
}
