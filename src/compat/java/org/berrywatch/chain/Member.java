package org.berrywatch.chain;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.berrywatch.dft.Finding;
import org.jspecify.annotations.Nullable;

/**
 * As in release 0.1.
 *
 * @deprecated Use {@link org.berrywatch.discovery.Member}.
 */
@Deprecated(since = "0.2")
public record Member(
    String name,
    Role role,
    Path folder,
    @Nullable Path results,
    @Nullable String code,
    @Nullable String fault) {
  public List<Path> files(Codes codes) throws IOException {
    return current().files(codes.current());
  }

  public Optional<Finding> unready(Codes codes) {
    return current().unready(codes.current());
  }

  static Member from(org.berrywatch.discovery.Member run) {
    return new Member(
        run.name(), Role.from(run.role()), run.folder(), run.results(), run.code(), run.fault());
  }

  org.berrywatch.discovery.Member current() {
    return new org.berrywatch.discovery.Member(name, role.current(), folder, results, code, fault);
  }
}
