package org.berrywatch.codes.qe.upf;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** The MD5 sums that pw.x prints, each on the line below the path of a potential that it read. */
public final class PrintedSums {
  private static final String LABEL = "MD5 check sum:";
  private static final int MAX_FILES = 1000;

  private final Map<String, String> fingerprints = new HashMap<>();
  private String previous = "";

  /** Takes the lines of one run in order, without their blanks at either end. */
  public void take(String line) {
    if (line.startsWith(LABEL) && fingerprints.size() < MAX_FILES) {
      String sum = line.substring(LABEL.length()).strip();
      // Where pw.x could not open the file, it prints words in place of the sum.
      if (sum.matches("[0-9a-f]{32}")) {
        fingerprints.put(withoutFolder(previous), Upf.fingerprint(sum));
      }
    }
    previous = line;
  }

  /** The fingerprint of the file that the run read under this name or path. */
  public Optional<String> of(String file) {
    return Optional.ofNullable(fingerprints.get(withoutFolder(file)));
  }

  /** The name, followed by its fingerprint if one was printed. */
  public String named(String file) {
    return of(file).map(fingerprint -> file + " " + fingerprint).orElse(file);
  }

  private static String withoutFolder(String path) {
    return path.substring(path.lastIndexOf('/') + 1);
  }
}
