package org.berrywatch.flux;

/** Hears how many links are done. It may be called from several threads. */
public interface Progress {
  void advance(long done, long total);
}
