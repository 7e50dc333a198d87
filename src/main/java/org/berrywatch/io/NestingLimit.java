package org.berrywatch.io;

import com.fasterxml.jackson.core.StreamReadConstraints;

/**
 * How deeply the XML, YAML and JSON that berrywatch reads may be nested. Real files stay under 15.
 */
final class NestingLimit {
  static final int MAX_DEPTH = 40;
  static final String TOO_DEEP = "it is nested more than " + MAX_DEPTH + " deep";

  private NestingLimit() {}

  static StreamReadConstraints limit() {
    return StreamReadConstraints.builder().maxNestingDepth(MAX_DEPTH).build();
  }
}
