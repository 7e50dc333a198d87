package org.berrywatch.chain;

import java.nio.file.Path;
import java.util.Optional;
import org.berrywatch.dft.Deck;
import org.berrywatch.dft.DftCode;

/**
 * As in release 0.1.
 *
 * @deprecated Use {@link org.berrywatch.discovery.Codes}.
 */
@Deprecated(since = "0.2")
public final class Codes {
  private final org.berrywatch.discovery.Codes codes = new org.berrywatch.discovery.Codes();

  public DftCode named(String name) {
    return codes.named(name);
  }

  public Optional<Deck> deck(Path path) {
    return codes.deck(path);
  }

  public Optional<Deck> deck(Member member) {
    return codes.deck(member.current());
  }

  /** The same as today's type. */
  public org.berrywatch.discovery.Codes current() {
    return codes;
  }
}
