package org.berrywatch.chain;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.berrywatch.dft.Finding;

/**
 * As in release 0.1.
 *
 * @deprecated Use {@link org.berrywatch.discovery.Candidate}.
 */
@Deprecated(since = "0.2")
public record Candidate(
    Path folder,
    String group,
    List<Member> fixed,
    List<Member> floating,
    List<Finding> findings,
    boolean align,
    int remedyRound,
    List<Member> origin) {
  public String key() {
    return key(folder, group);
  }

  public static String key(Path folder, String group) {
    return org.berrywatch.discovery.Candidate.key(folder, group);
  }

  public List<Member> members() {
    return former(current().members());
  }

  public List<Finding> awaited(Codes codes) {
    return current().awaited(codes.current());
  }

  /**
   * This type cannot say that a chain starts at the opposite domain, so such a chain is refused.
   * That one is a guess becomes a warning.
   */
  static Candidate from(org.berrywatch.discovery.Candidate chain) {
    var findings = new ArrayList<>(chain.findings());
    if (chain.fromOpposite()) {
      findings.add(
          Finding.error(
              Finding.Code.AMBIGUOUS_CHAIN,
              chain.folder()
                  + " starts at the opposite domain, which the classes of release 0.1 cannot"
                  + " describe.",
              "Compute it with org.berrywatch.api.Berrywatch."));
    }
    if (chain.guessed()) {
      findings.add(
          Finding.warning(
              Finding.Code.GUESSED_CHAIN,
              "Neither names nor a chain.yaml say that these runs are a chain.",
              "If they are one, list them in " + Manifest.NAME + "."));
    }
    return new Candidate(
        chain.folder(),
        chain.group(),
        former(chain.fixed()),
        former(chain.floating()),
        List.copyOf(findings),
        chain.align(),
        chain.remedyRound(),
        former(chain.origin()));
  }

  private static List<Member> former(List<org.berrywatch.discovery.Member> runs) {
    return runs.stream().map(Member::from).toList();
  }

  /** The same as today's type. */
  public org.berrywatch.discovery.Candidate current() {
    return new org.berrywatch.discovery.Candidate(
        folder,
        group,
        current(fixed),
        current(floating),
        findings,
        align,
        remedyRound,
        current(origin),
        false,
        false);
  }

  private static List<org.berrywatch.discovery.Member> current(List<Member> runs) {
    return runs.stream().map(Member::current).toList();
  }
}
