package org.berrywatch.chain;

import org.berrywatch.io.Resources;

/** This release. */
public final class Version {
  public static final String NUMBER = Resources.text("/berrywatch.version").strip();

  private Version() {}
}
