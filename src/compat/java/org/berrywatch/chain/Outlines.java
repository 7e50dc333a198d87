package org.berrywatch.chain;

import org.berrywatch.dft.Outline;

/**
 * As in release 0.1.
 *
 * @deprecated Use {@link org.berrywatch.discovery.Outlines}.
 */
@Deprecated(since = "0.2")
public final class Outlines {
  private final org.berrywatch.discovery.Outlines outlines;

  public Outlines(Codes codes) {
    outlines = new org.berrywatch.discovery.Outlines(codes.current());
  }

  public Outline of(Member member) {
    return outlines.of(member.current());
  }

  public boolean forget(Member member) {
    return outlines.forget(member.current());
  }

  org.berrywatch.discovery.Outlines current() {
    return outlines;
  }
}
