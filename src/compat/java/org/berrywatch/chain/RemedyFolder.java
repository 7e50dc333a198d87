package org.berrywatch.chain;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * As in release 0.1.
 *
 * @deprecated Use {@link org.berrywatch.discovery.RemedyFolder}.
 */
@Deprecated(since = "0.2")
public final class RemedyFolder {
  private RemedyFolder() {}

  public static String name(int round, String group) {
    return org.berrywatch.discovery.RemedyFolder.name(round, group);
  }

  public static Candidate attach(Candidate chain, List<Path> places, Codes codes) {
    return Candidate.from(
        org.berrywatch.discovery.RemedyFolder.attach(
            chain.current(), places, codes.current(), new Outlines(codes).current()));
  }

  public static List<String> namesIn(Path place) {
    return org.berrywatch.discovery.RemedyFolder.namesIn(place);
  }

  public static Map<String, String> label(Candidate chain, Codes codes) {
    return org.berrywatch.discovery.RemedyFolder.label(chain.current(), codes.current());
  }
}
