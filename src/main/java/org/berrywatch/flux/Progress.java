package org.berrywatch.flux;

/** Hears how many links are done. It may be called from several threads. */
public interface Progress {
  Progress SILENT = (done, total) -> {};

  void advance(long done, long total);
}
