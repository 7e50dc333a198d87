package org.berrywatch.chain;

import org.berrywatch.discovery.FileState;
import org.jspecify.annotations.Nullable;

/**
 * As in release 0.1.
 *
 * @deprecated Use {@link FileState}.
 */
@Deprecated(since = "0.2")
public record Inputs(String fingerprint, long newest, String layout, @Nullable String files) {
  public static Inputs of(Candidate candidate, Codes codes, String salt) {
    FileState state = FileState.of(candidate.current(), codes.current(), salt);
    return new Inputs(state.fingerprint(), state.newest(), state.layout(), state.files());
  }

  public boolean onlyShrankSince(Inputs earlier) {
    return current().onlyShrankSince(earlier.current());
  }

  FileState current() {
    return new FileState(fingerprint, newest, layout, files, null, null);
  }
}
