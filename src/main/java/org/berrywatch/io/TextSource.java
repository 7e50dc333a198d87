package org.berrywatch.io;

import java.io.IOException;
import java.io.Writer;

/** Text that is written as it is made, so that a long one never lies in memory whole. */
public interface TextSource {
  void writeTo(Writer out) throws IOException;
}
