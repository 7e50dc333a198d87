package org.berrywatch.discovery;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.berrywatch.io.FileStamp;
import org.berrywatch.io.Fingerprint;
import org.berrywatch.io.Listing;
import org.berrywatch.io.TypedText;
import org.jspecify.annotations.Nullable;

/**
 * The state of a chain's files.
 *
 * <p>These digests are stored, and a chain is computed again when they change. So they are made of
 * spelled-out text only, and never of a class's name or a message's wording.
 *
 * @param fingerprint changes with any file's name, size, times or permissions
 * @param newest the last time, in milliseconds, at which a file or a run's folder was changed
 * @param layout a digest of chain.yaml and of the settings that a result depends on
 * @param files for each file of the runs' results, eight digits of a digest of its name, size and
 *     time; null if a folder could not be listed
 * @param evidence a digest of the files that only confirm a run; null if release 0.1 stored this
 * @param identity by which the chain is known again after a move; null if release 0.1 stored this
 * @param steps null if release 0.1 or 0.2 stored this
 * @param manifest a digest of what chain.yaml says, wherever it lies; empty if there is none, and
 *     null if it cannot be read or release 0.1 or 0.2 stored this
 * @param hollow how many of the files are empty, or are links that lead nowhere
 * @param inputs a digest of the inputs of all steps; null if release 0.3 or earlier stored this
 */
public record FileState(
    String fingerprint,
    long newest,
    String layout,
    @Nullable String files,
    @Nullable String evidence,
    @Nullable Identity identity,
    @Nullable StepFiles steps,
    @Nullable String manifest,
    int hollow,
    @Nullable String inputs) {

  /**
   * Digests of a chain's ends that do not depend on where they lie.
   *
   * @param stamps of their files' names, sizes and times, which a faithful copy shares
   * @param inodes of what only the very same files share
   */
  public record Identity(String stamps, String inodes) {}

  /**
   * The state of the files that the runs' steps add, such as outputs with Berry phases.
   *
   * @param fingerprint changes with any of them
   * @param files for each, eight digits of a digest of its name, size and time
   * @param needed whether some run has no states of its own, so that its number comes from these
   */
  public record StepFiles(String fingerprint, String files, boolean needed) {}

  private static final int DIGITS = 8;
  private static final Pattern HIDDEN_COPY = Pattern.compile("\\.(.+)\\.\\w{6}");

  /** {@code salt} stands for whatever else a result depends on. */
  public static FileState of(Candidate candidate, String salt) {
    return of(candidate, salt, null);
  }

  /** The same, but chain.yaml is read only if it has changed since the {@code last} look. */
  public static FileState of(Candidate candidate, String salt, @Nullable FileState last) {
    var layout = new Fingerprint().add(salt);
    var manifests = new ArrayList<Path>();
    long newest = 0;
    var stamps = new Fingerprint();
    var inodes = new Fingerprint();
    for (String name : Manifest.NAMES) {
      Path manifest = candidate.folder().resolve(name);
      if (Files.exists(manifest)) {
        manifests.add(manifest);
        FileStamp seen = FileStamp.of(manifest);
        layout.add(seen.digestText());
        newest = Math.max(newest, changed(manifest));
        stamps.add(placeless(seen));
        inodes.add(inode(manifest));
      }
    }
    List<String> codes = candidate.findings().stream().map(f -> f.code().toString()).toList();
    var fingerprint =
        new Fingerprint()
            .add(layout.hex() + candidate.align() + "[" + String.join(", ", codes) + "]");
    var evidence = new Fingerprint();
    var inputs = new Fingerprint();
    var digests = new StringBuilder();
    var further = new ArrayList<Path>();
    boolean listed = true;
    int hollow = 0;
    var runs = new LinkedHashSet<>(candidate.members());
    runs.addAll(candidate.origin());
    for (Member member : runs) {
      fingerprint.add(
          member.name() + candidate.fixed().contains(member) + member.results() + member.fault());
      newest = Math.max(newest, changed(member.location()));
      boolean isEnd = candidate.origin().contains(member);
      if (isEnd) {
        inodes.add(inode(member.folder()));
        stamps.add(member.results() == null ? inode(member.folder()) : "");
      }
      try {
        List<Path> own = member.files();
        for (Path file : own) {
          FileStamp seen = FileStamp.of(file);
          String stamp = seen.digestText();
          long changed = changed(file);
          // A deleted file's inode is soon used again, and its time of change tells the two apart.
          if (isEnd) {
            stamps.add(placeless(seen));
            inodes.add(member.folder().equals(file) ? "" : String.valueOf(changed));
          }
          fingerprint.add(stamp + changed);
          newest = Math.max(newest, changed);
          digests.append(member.results() == null ? "" : digest(seen));
          hollow += member.results() != null && seen.size() <= 0 ? 1 : 0;
        }
        for (Path file : member.evidence()) {
          evidence.add(FileStamp.of(file).digestText() + changed(file));
        }
        member.inputs().forEach(file -> inputs.add(FileStamp.of(file).digestText()));
        further.addAll(member.furtherFiles(own));
        for (Path copy : copiesUnderWay(own)) {
          evidence.add(FileStamp.of(copy).digestText());
          newest = Math.max(newest, changed(copy));
        }
      } catch (IOException e) {
        fingerprint.add(e.getClass().getName() + ": " + e.getMessage());
        listed &= e instanceof NoSuchFileException;
      }
    }
    return new FileState(
        fingerprint.hex(),
        further.stream().mapToLong(FileState::changed).reduce(newest, Math::max),
        layout.hex(),
        listed ? digests.toString() : null,
        evidence.hex(),
        new Identity(stamps.hex(), inodes.hex()),
        stepFiles(further, candidate),
        last != null && last.manifest != null && last.layout.equals(layout.hex())
            ? last.manifest
            : content(manifests),
        hollow,
        inputs.hex());
  }

  /** Comments and blank lines do not count. */
  private static @Nullable String content(List<Path> manifests) {
    var content = new Fingerprint();
    try {
      for (Path manifest : manifests) {
        TypedText.read(manifest)
            .lines()
            .filter(line -> !line.isBlank() && !line.strip().startsWith("#"))
            .forEach(line -> content.add(line.stripTrailing()));
      }
    } catch (IOException e) {
      return null;
    }
    return manifests.isEmpty() ? "" : content.hex();
  }

  /**
   * Whether chain.yaml has been written, edited or removed since then. Earlier releases kept only
   * its time.
   */
  public boolean hasOtherManifestThan(FileState earlier) {
    return (manifest == null || earlier.manifest == null)
        ? !layout.equals(earlier.layout)
        : !manifest.equals(earlier.manifest);
  }

  private static StepFiles stepFiles(List<Path> files, Candidate candidate) {
    var fingerprint = new Fingerprint();
    var digests = new StringBuilder();
    for (Path file : files) {
      FileStamp seen = FileStamp.of(file);
      fingerprint.add(seen.digestText() + changed(file));
      digests.append(digest(seen));
    }
    List<Member> runs = candidate.members();
    runs.forEach(run -> run.steps().forEach(step -> fingerprint.add(step.folder().toString())));
    boolean needed = runs.stream().anyMatch(Member::restsOnSteps);
    return new StepFiles(fingerprint.hex(), digests.toString(), needed);
  }

  private static String digest(FileStamp file) {
    return new Fingerprint().add(file.digestText()).hex().substring(0, DIGITS);
  }

  /** Copies between file systems can round a time to the second. */
  private static String placeless(FileStamp file) {
    long seconds = TimeUnit.NANOSECONDS.toSeconds(file.modified());
    return Listing.nameOf(Path.of(file.path())) + " " + file.size() + " " + seconds;
  }

  private static String inode(Path path) {
    try {
      return String.valueOf(Files.getAttribute(path, "unix:ino"));
    } catch (IOException e) {
      return path.toString();
    }
  }

  public boolean sameAs(FileState other) {
    return fingerprint.equals(other.fingerprint)
        && Objects.equals(evidence, other.evidence)
        && Objects.equals(steps, other.steps)
        && (inputs == null || other.inputs == null || inputs.equals(other.inputs));
  }

  /**
   * Whether an earlier release stored {@code old} for these very files. Its fingerprint took in
   * what the folders showed, which has changed since, so the files' own digests can decide too.
   */
  public boolean succeeds(FileState old) {
    boolean sameFiles =
        files != null
            && old.files != null
            && digests(false).equals(old.digests(false))
            && layout.equals(old.layout);
    boolean moreFiles = steps != null && !steps.files().isEmpty();
    boolean sameEvidence = old.evidence == null || old.evidence.equals(evidence) || needsSteps();
    return old.steps == null
        && sameEvidence
        && (fingerprint.equals(old.fingerprint)
            || (sameFiles && (moreFiles || newest == old.newest)));
  }

  /** The status-change time, which a copy that preserves times cannot set back. */
  private static long changed(Path file) {
    try {
      return ((FileTime) Files.getAttribute(file, "unix:ctime")).toMillis();
    } catch (IOException e) {
      return 0;
    }
  }

  /**
   * Whether files have gone since then and nothing else has changed, as in a purge of scratch. The
   * loss of a step counts only where the number came from the steps.
   */
  public boolean onlyShrankSince(FileState earlier) {
    if (files == null || earlier.files == null || !layout.equals(earlier.layout)) {
      return false;
    }
    boolean withSteps = steps != null && earlier.steps != null;
    Set<String> now = digests(withSteps);
    Set<String> before = earlier.digests(withSteps);
    return before.containsAll(now)
        && !now.containsAll(needsSteps() ? before : earlier.digests(false));
  }

  /**
   * Whether its runs have fewer files with content than they had, whatever became of their paths
   * and times.
   */
  public boolean hasFewerFilesThan(FileState earlier) {
    boolean withSteps = steps != null && earlier.needsSteps();
    return files != null
        && earlier.files != null
        && digests(withSteps).size() - hollow < earlier.digests(withSteps).size() - earlier.hollow;
  }

  /** rsync writes a file as .NAME.XXXXXX beside the old one, and renames it when it is whole. */
  private static List<Path> copiesUnderWay(List<Path> files) throws IOException {
    var copies = new ArrayList<Path>();
    for (Path folder : files.stream().map(Listing::parentOf).distinct().toList()) {
      for (String name : Listing.names(folder)) {
        Matcher copy = HIDDEN_COPY.matcher(name);
        if (copy.matches() && files.contains(folder.resolve(copy.group(1)))) {
          copies.add(folder.resolve(name));
        }
      }
    }
    return copies;
  }

  private boolean needsSteps() {
    return steps != null && steps.needed();
  }

  /** The digest of each file. Only for a state whose folders could be listed. */
  private Set<String> digests(boolean withSteps) {
    String all = files + (withSteps && steps != null ? steps.files() : "");
    return IntStream.range(0, all.length() / DIGITS)
        .mapToObj(i -> all.substring(DIGITS * i, DIGITS * (i + 1)))
        .collect(Collectors.toSet());
  }
}
