package org.berrywatch.chain;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import org.berrywatch.io.FileStamp;
import org.berrywatch.io.Fingerprint;

/**
 * The state of a chain's files.
 *
 * @param fingerprint changes with any file's name, size, times or permissions
 * @param files how many there are; −1 if a folder could not be listed
 * @param newest the last time, in milliseconds, at which any of them was written or changed
 */
public record Inputs(String fingerprint, int files, long newest) {
  /** {@code salt} stands for whatever else a result depends on. */
  public static Inputs of(Candidate candidate, Codes codes, String salt) {
    var fingerprint =
        new Fingerprint().add(salt + candidate.align() + candidate.findings().toString());
    int count = 0;
    long newest = 0;
    boolean listed = true;
    for (Member member : candidate.members()) {
      fingerprint.add(
          member.name() + candidate.fixed().contains(member) + member.results() + member.fault());
      try {
        for (Path file : member.files(codes)) {
          FileStamp stamp = FileStamp.of(file);
          long changed = changed(file);
          fingerprint
              .add(stamp.path())
              .add((double) stamp.size(), (double) stamp.modified(), (double) changed);
          newest = Math.max(newest, changed);
          count++;
        }
      } catch (IOException e) {
        fingerprint.add(e.toString());
        listed = false;
      }
    }
    for (Path manifest :
        List.of(
            candidate.folder().resolve(Manifest.NAME), candidate.folder().resolve("chain.yml"))) {
      newest = Math.max(newest, Files.exists(manifest) ? changed(manifest) : 0);
    }
    return new Inputs(fingerprint.add((double) newest).hex(), listed ? count : -1, newest);
  }

  /** The status-change time, which a copy that preserves times cannot set back. */
  private static long changed(Path file) {
    try {
      return ((FileTime) Files.getAttribute(file, "unix:ctime")).toMillis();
    } catch (IOException e) {
      return 0;
    }
  }

  /** Whether files have only gone since then, as in a purge of scratch. */
  public boolean onlyShrankSince(Inputs earlier) {
    return files >= 0 && files < earlier.files && newest <= earlier.newest;
  }
}
