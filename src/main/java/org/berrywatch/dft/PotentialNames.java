package org.berrywatch.dft;

import java.util.Set;

/** Compares potentials as {@link Run.Setup} names them. */
public final class PotentialNames {
  private PotentialNames() {}

  /** Where a code printed no sum of a file, its name has to do. */
  public static boolean same(Set<String> some, Set<String> others) {
    return some.stream().allMatch(file -> isAmong(file, others))
        && others.stream().allMatch(file -> isAmong(file, some));
  }

  private static boolean isAmong(String file, Set<String> files) {
    return files.stream().anyMatch(other -> mayBeOneFile(file, other));
  }

  /** Each is a potential's name, with or without its fingerprint. */
  public static boolean mayBeOneFile(String one, String other) {
    return one.equals(other)
        || one.equals(withoutFingerprint(other))
        || other.equals(withoutFingerprint(one));
  }

  /** A fingerprint follows the name only where the file or its sum was at hand. */
  public static String withoutFingerprint(String potential) {
    return potential.replaceFirst(" \\p{XDigit}{16}$", "").strip();
  }
}
