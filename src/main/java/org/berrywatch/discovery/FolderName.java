package org.berrywatch.discovery;

import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The one table of what folder names mean. Letter case never matters.
 *
 * <p>To teach berrywatch another name, add it to a row here. {@link Role} reads the first four
 * rows, {@link FolderRules} the rows on layout, {@link Backups} the rows on backups, and {@link
 * ImageGrouping} the last three.
 */
enum FolderName {
  /** The start of a chain. */
  NONPOLAR(
      "non[-_. ]?pol(ar)?(?![a-z])|unpol(ar)?(?![a-z])|antipolar|(?<![a-z])np(?![a-z])|(?<!non[-_."
          + " ]?)centro(sym[a-z]*)?(?![a-z])|paraelectric"),
  /** Its end. */
  POLAR("polar(?![a-z])|(?<![a-z])pol(?![a-z])|non[-_. ]?centro[a-z]*|(?<!anti)ferroelectric"),
  /** A run between the ends. */
  INTERMEDIATE("interp(ol[a-z]*|s)?(?![a-z])|intermediates?"),
  /** One of a series, which may be a chain or anything else. */
  NUMBERED("^[0-9._-]+$|(?<![a-z])(images?|img|frame|step|lambda)(?![a-z])"),
  /** The start of a switching path; see {@link DomainNames}. */
  DOWN("(?<![a-z])(?<!spin[-_. ]?)(p?down|dn|dw)(?![a-z])"),
  /** Its end. */
  UP("(?<![a-z])(?<!spin[-_. ]?)p?up(?![a-z])"),

  /**
   * "Spin-polarized" says nothing of the structure, and is taken out before the rows above are
   * tried.
   */
  SPIN("(?:non?[-_. ]?)?spin[-_. ]?(?:un)?pol[a-z]*"),
  /** More often a number of processes than a nonpolar run, so it counts only beside a polar one. */
  PROCESS_COUNT("(?<![a-z])np[-_.]?\\d"),
  /** An input that is there to be copied, and will never be run. */
  TEMPLATE("templ|tmpl|skeleton"),
  /** This word names a whole study more often than an end. */
  TOPIC("ferroelectric"),
  /** An outdir, or a folder of a workflow engine. It only holds runs for the folder above. */
  HOLDER("^_?(out|outdir|output|tmp|temp|tempdir|images|(launcher|block)_\\d{4}-\\d\\d-[-\\d]+)$"),
  /** A folder of intermediates, even while it has only one. */
  MIDDLE("^(images|interp[a-z]*|intermediates)$"),
  /** A run that may have taken the place of the one in the folder above it. */
  SEQUEL("^(restart|rerun|cont|continu[a-z]+|final|static|scf|run)([^a-z].*)?$"),
  /** A run's own Berry-phase step, which is not needed beside its static run. */
  BERRY_STEP("^(pol(?!ar(?!iz))|lberry|lcalcpol)"),
  /** Runs that mend a chain; see {@link RemedyFolder}. */
  REMEDY("^(?-i:remedy)-(\\d{1,6})(?:-(.+))?$"),
  /** A backup or a side calculation of the run with the rest of the name. */
  BACKUP(
      "(?:^|[-_./"
          + " ]+)\\(?(?:bak|backup|old|copy|bands?|p?dos)(?:[-_.]?\\d+)*\\)?(?![a-z])|~$|\\.orig$"),
  /**
   * What people go on to compute for a structure. It is left out only beside the run with the rest
   * of its name.
   */
  SIDE(
      "(?:^|[-_./"
          + " ]+)(?:phonons?|phonopy|ph|dfpt|nscf|elastic|piezo|born|bec|eps(ilon)?|dielectric|optics?|raman|wannier(90)?|w90|gw|bse|bader|elf|md|supercell|test|conv)(?:[-_.]?\\d+)*(?![a-z]).*"),

  /** A step on the structure that the rest of the name stands for. */
  STEP(
      "(?<![a-z])(?:(?<static>scf|static)|nscf|(?<relax>(vc[-_]?)?relax(ation)?\\d?|opt)|(?<berry>polari[sz]ation|l?berry([-_]?phase)?|lcalcpol|bp))(?![a-z])"),
  /** One axis of a Berry step. In any other run's name these mean other things. */
  AXIS(
      "(?<![a-z])((pol|p)?[xyz]|[abc]|(gdir|igpar|dir|axis)[-_]?[123xyz])(?![a-z\\d])|(?<![\\d.])[123]$"),
  /** In the name of a Berry step this may stand for "polarization", and not for "polar". */
  POL("(?<![a-z])pol(?![a-z])");

  /** The steps that people keep side by side for one structure, the most fitting first. */
  static final List<String> STAGES =
      List.of(
          "scf",
          "static",
          "nscf",
          "berry",
          "relax2",
          "relax1",
          "relax",
          "vc-relax",
          "vcrelax",
          "opt",
          "dos",
          "bands",
          "band");

  /** The name of a Berry step among the {@link #STAGES}. */
  static final String BERRY = "berry";

  private final Pattern pattern;

  /** A name's place in {@link #STAGES}, or −1. "2_scf" counts as "scf". */
  static int stage(String given) {
    String name = given.toLowerCase(Locale.ROOT);
    int start = name.lastIndexOf('/') + 1;
    while (start < name.length() && Character.isDigit(name.charAt(start))) {
      start++;
    }
    return STAGES.indexOf(
        name.substring(
            start < name.length() && "-_.".indexOf(name.charAt(start)) >= 0 ? start + 1 : start));
  }

  FolderName(String regex) {
    pattern = Pattern.compile(regex, Pattern.CASE_INSENSITIVE);
  }

  boolean in(String name) {
    return pattern.matcher(name).find();
  }

  String replaceIn(String name, String replacement) {
    return pattern.matcher(name).replaceAll(replacement);
  }

  Matcher matcher(String name) {
    return pattern.matcher(name);
  }

  String regex() {
    return pattern.pattern();
  }
}
