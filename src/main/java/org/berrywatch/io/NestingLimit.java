package org.berrywatch.io;

import com.fasterxml.jackson.core.StreamReadConstraints;

/**
 * How deeply the XML, YAML and JSON that berrywatch reads may be nested. Real files stay under 15.
 */
final class NestingLimit {
  static final int MOST = 40;
  static final String TOO_DEEP = "it is nested more than " + MOST + " deep";

  private NestingLimit() {}

  static StreamReadConstraints limit() {
    return StreamReadConstraints.builder().maxNestingDepth(MOST).build();
  }
}
