package org.berrywatch.discovery;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.Outline;
import org.berrywatch.dft.RunEvidence;

/**
 * Joins the runs of a folder that are steps on one structure, so that a chain sees one image for
 * each structure.
 *
 * <p>Names can mark steps, as in polar_static beside polar_polarization, or scf beside x, y and z.
 * Where the names would not make a chain as they are, like structures can. Either way the runs must
 * be of different kinds: two static runs of one structure are rivals, and stay apart.
 */
record ImageGrouping(Function<Member, Outline> outlines) {
  private static final Pattern GAP = Pattern.compile("[-_. ]*_[-_. ]*");
  private static final Pattern OUTER_GAP = Pattern.compile("^_|_$");

  private static final Pattern FIRST_NUMBER =
      Pattern.compile(
          "(" + FolderName.INTERMEDIATE.regex() + "|" + FolderName.NUMBERED.regex() + ")\\D*\\d$");
  private static final Pattern SECOND_NUMBER = Pattern.compile("(?<![a-z])\\d+_\\d$");
  private static final Pattern LONE_DIGIT = Pattern.compile("_\\d$");

  /** Three steps for each run that a chain may have. */
  private static final int MAX_COMPARED = 1500;

  /** What a step does, from the one that best stands for its image to the worst. */
  private enum Task {
    STATIC,
    UNNAMED,
    FIXED_DENSITY,
    BERRY,
    RELAXATION
  }

  /** A run, with the axes along which it prints a Berry phase. */
  private record Step(Member run, Task task, Set<Integer> axes) {
    boolean isBerry() {
      return task == Task.BERRY || !axes.isEmpty();
    }

    /** Equal for rivals. */
    String kind() {
      return isBerry() ? axes.toString() : (task == Task.UNNAMED ? Task.STATIC : task).name();
    }
  }

  List<Member> among(List<Member> runs) {
    List<Member> named = byName(runs);
    return makeAChain(named) || named.size() > MAX_COMPARED ? named : byStructure(named);
  }

  private static boolean makeAChain(List<Member> runs) {
    return runs.size() < 2
        || (runs.stream().anyMatch(run -> run.role().isNamed()) && Grouping.hasNoEndTwice(runs));
  }

  /** Whether a run inside another's folder is a step of it, and no side calculation. */
  static boolean isStep(Member inner) {
    return !inner.hasBackupName()
        && (FolderName.STEP.in(inner.name())
            || FolderName.BERRY_STEP.in(inner.name())
            || inner.printsPhases());
  }

  /** Whether a name says no more than that its run is a Berry step. */
  boolean isBareBerryStep(Member run) {
    return stem(run, true, false).isEmpty() && run.printsPhases();
  }

  private List<Member> byName(List<Member> runs) {
    boolean nonpolar = runs.stream().anyMatch(run -> run.role() == Role.NONPOLAR);
    var images = new ArrayList<>(runs);
    // Only runs whose names might join are looked into.
    Map<String, List<Member>> alike =
        runs.stream().collect(Collectors.groupingBy(run -> stem(run, true, nonpolar)));
    Map<String, List<Step>> groups =
        runs.stream()
            .filter(run -> !run.hasBackupName())
            .filter(run -> alike.getOrDefault(stem(run, true, nonpolar), List.of()).size() > 1)
            .map(ImageGrouping::step)
            .collect(
                Collectors.groupingBy(
                    step -> stem(step.run, step.isBerry(), nonpolar),
                    TreeMap::new,
                    Collectors.toList()));
    groups.forEach(
        (stem, steps) -> {
          if (areMarked(steps) && complementEachOther(steps)) {
            replace(images, steps, renamed(join(steps), stem));
          }
        });
    if (runs.size() > 1) {
      images.replaceAll(image -> withoutPol(image, nonpolar));
    }
    return images;
  }

  /** In a Berry step's name, such as nonpolar_pol or image1_pol, the rest says what the run is. */
  private Member withoutPol(Member run, boolean besideNonpolar) {
    if (run.role() == Role.NONPOLAR || !FolderName.POL.in(run.name()) || run.hasBackupName()) {
      return run;
    }
    String rest = tidy(FolderName.POL.replaceIn(run.plainName(), "_"));
    Role role = Role.of(rest);
    // Beside 0_nonpol, 1_pol is the polar end.
    return (role.isNamed() || (role == Role.NUMBERED && !besideNonpolar))
            && rest.indexOf('/') < 0
            && run.printsPhases()
        ? run.as(rest, role)
        : run;
  }

  /** A name without its words for steps. */
  private String stem(Member run, boolean berry, boolean besideNonpolar) {
    String name = run.plainName().toLowerCase(Locale.ROOT);
    String stem = tidy(FolderName.STEP.replaceIn(name, "_"));
    if (!berry) {
      return stem;
    }
    boolean counts = endsInOwnNumber(run, name, stem);
    Matcher axes = FolderName.AXIS.matcher(stem);
    stem =
        tidy(
            axes.replaceAll(
                axis -> counts && Character.isDigit(axis.group().charAt(0)) ? "$0" : "_"));
    String rest = tidy(FolderName.POL.replaceIn(stem, "_"));
    boolean polIsStep =
        rest.isEmpty() ? !besideNonpolar : Role.of(rest) != Role.UNKNOWN || Role.endsInDigit(rest);
    return polIsStep ? rest : stem;
  }

  /**
   * Whether a stem's last digit belongs to the structure's name, as in interp_2, disp_2_berry and
   * BaTiO3_berry. In interp_1_berry_2 and polar_2_berry it is an axis.
   */
  private static boolean endsInOwnNumber(Member run, String name, String stem) {
    return Role.endsInDigit(stem)
        && (FIRST_NUMBER.matcher(stem).find()
            || (!Role.endsInDigit(name)
                && !(run.role().isEnd() ? LONE_DIGIT : SECOND_NUMBER).matcher(stem).find()));
  }

  private static String tidy(String name) {
    return OUTER_GAP.matcher(GAP.matcher(name).replaceAll("_")).replaceAll("");
  }

  private static Step step(Member run) {
    return new Step(run, taskOf(run), run.phaseAxes());
  }

  private static Task taskOf(Member run) {
    Matcher word = FolderName.STEP.matcher(run.plainName());
    if (!word.find()) {
      boolean relaxes = run.hasResults() && run.dftCode().outputRuns().relaxes(run.location());
      return relaxes ? Task.RELAXATION : Task.UNNAMED;
    } else if (word.group("static") != null) {
      return Task.STATIC;
    } else if (word.group("relax") != null) {
      return Task.RELAXATION;
    }
    return word.group("berry") != null ? Task.BERRY : Task.FIXED_DENSITY;
  }

  /**
   * A relaxation beside a run that is not called static may have come after it. And a word such as
   * x says too little, so such runs must be of one structure, where that is known.
   */
  private boolean areMarked(List<Step> steps) {
    List<Step> berry = steps.stream().filter(Step::isBerry).toList();
    if (berry.isEmpty()) {
      Set<Task> tasks = steps.stream().map(Step::task).collect(Collectors.toSet());
      return steps.stream().allMatch(step -> step.run.role().isNamed())
          && tasks.contains(Task.STATIC)
          && Set.of(Task.STATIC, Task.RELAXATION).containsAll(tasks);
    }
    boolean plain = steps.stream().noneMatch(step -> step.task == Task.UNNAMED);
    List<Structure> structures =
        (plain ? berry : steps)
            .stream()
                .filter(step -> step.task != Task.RELAXATION)
                .map(step -> outlines.apply(step.run).structure())
                .filter(Objects::nonNull)
                .toList();
    return structures.stream().allMatch(structure -> isSame(structure, structures.get(0)));
  }

  private static boolean isSame(Structure one, Structure other) {
    return one.distanceTo(other) < RunEvidence.SAME_PLACE;
  }

  /**
   * Whether no two steps are of one kind. The loose outputs of a folder are all read together, so
   * they never count as rivals.
   */
  private boolean complementEachOther(List<Step> steps) {
    List<String> kinds =
        steps.stream()
            .filter(step -> step.task != Task.RELAXATION && !isLooseOutput(step.run))
            .map(Step::kind)
            .toList();
    return steps.size() > 1 && kinds.stream().distinct().count() == kinds.size();
  }

  private boolean isLooseOutput(Member run) {
    return run.isOutputFile() || (Codes.isOutputRun(run) && FolderName.HOLDER.in(run.name()));
  }

  private List<Member> byStructure(List<Member> runs) {
    var groups = new LinkedHashMap<Structure, List<Member>>();
    for (Member run : runs) {
      Structure structure =
          run.results() == null || run.hasBackupName() ? null : outlines.apply(run).structure();
      if (structure != null) {
        Structure known =
            groups.keySet().stream()
                .filter(other -> isSame(other, structure))
                .findFirst()
                .orElse(structure);
        groups.computeIfAbsent(known, first -> new ArrayList<>()).add(run);
      }
    }
    var images = new ArrayList<>(runs);
    for (List<Member> group : groups.values()) {
      List<Step> steps =
          group.size() < 2 ? List.of() : group.stream().map(ImageGrouping::step).toList();
      List<Role> roles = group.stream().map(Member::role).filter(Role::isNamed).distinct().toList();
      if (roles.size() < 2
          && steps.stream().anyMatch(step -> !step.axes.isEmpty())
          && complementEachOther(steps)) {
        Member image = join(steps);
        replace(images, steps, roles.isEmpty() ? image : image.as(image.name(), roles.get(0)));
      }
    }
    return images;
  }

  /** A static run whose results have gone gives way to a Berry step that has some. */
  private static Member join(List<Step> steps) {
    List<Step> ranked =
        steps.stream()
            .sorted(Comparator.comparing(Step::task).thenComparing(Step::isBerry))
            .toList();
    Step best = ranked.get(0);
    Step first =
        ranked.stream()
            .filter(step -> step.run.results() != null && (step.equals(best) || step.isBerry()))
            .findFirst()
            .orElse(best);
    return first.run.joinedBy(
        ranked.stream().filter(step -> !step.equals(first)).map(Step::run).toList());
  }

  /** A name such as pol or 00_scf would be misread once the other steps are joined to its run. */
  private Member renamed(Member image, String stem) {
    boolean isStage = FolderName.stage(image.plainName()) >= 0;
    if (stem.isEmpty()) {
      return isStage ? image : image.as(FolderName.BERRY, Role.UNKNOWN);
    }
    return Role.of(stem) == image.role() && !isStage ? image : image.as(stem, Role.of(stem));
  }

  private static void replace(List<Member> images, List<Step> steps, Member image) {
    images.set(images.indexOf(steps.get(0).run), image);
    steps.stream().skip(1).forEach(step -> images.remove(step.run));
  }
}
