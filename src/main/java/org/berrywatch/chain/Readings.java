package org.berrywatch.chain;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.berrywatch.dft.Filling;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Unfolding;
import org.berrywatch.discovery.Codes;
import org.berrywatch.discovery.Member;
import org.berrywatch.discovery.Outlines;
import org.berrywatch.io.FileStamp;

/**
 * The runs that were read for one computation, with the state of their files from before the
 * reading.
 */
final class Readings implements AutoCloseable {
  private final Codes codes;
  private final Map<Member, List<FileStamp>> stamps = new LinkedHashMap<>();
  private final List<Run> open = new ArrayList<>();

  Readings(Codes codes) {
    this.codes = codes;
  }

  /** Throws a {@link RunProblem} that names the run if it cannot take part in a chain. */
  NamedRun read(Member member) {
    if (member.results() == null || member.code() == null) {
      throw new RunProblem(member.unready(codes).orElseThrow());
    }
    stamps.put(member, member.stamps(codes));
    try {
      Run run = codes.named(member.code()).read(member.results());
      open.add(run);
      Unfolding unfolding = Unfolding.of(run.sampling(), run.spin());
      return new NamedRun(member, run, unfolding, Filling.of(run));
    } catch (RunProblem e) {
      throw new RunProblem(e.finding().about(member.name()));
    }
  }

  String formula(Member member) {
    return new Outlines(codes).of(member).formula();
  }

  List<FileStamp> files(Member member) {
    return stamps.getOrDefault(member, List.of());
  }

  /** A finding for each run whose files are no longer what was read. */
  List<Finding> changes() {
    return stamps.keySet().stream()
        .filter(member -> !member.stamps(codes).equals(stamps.get(member)))
        .map(
            member ->
                RunProblem.incomplete("its files changed while they were being read.")
                    .finding()
                    .about(member.name()))
        .toList();
  }

  @Override
  public void close() {
    open.forEach(run -> run.wavefunctions().close());
  }
}
