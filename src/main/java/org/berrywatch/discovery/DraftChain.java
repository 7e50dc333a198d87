package org.berrywatch.discovery;

import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.berrywatch.dft.Finding;

/**
 * Runs that have been sorted into a chain, before the folder's chain.yaml has had its say.
 *
 * @param group tells apart several chains in one folder; otherwise empty
 * @param remarks what their names and folders show, however the chain starts
 */
record DraftChain(String group, ChainStart start, List<Finding> remarks) {
  /** The runs that a user lists, in order. */
  static DraftChain listed(List<Member> runs, List<Member> floating, List<Finding> remarks) {
    return new DraftChain("", new ChainStart.Declared(runs, floating, List.of()), remarks);
  }

  /** No chain, for this reason. */
  static DraftChain refused(Finding reason) {
    return listed(List.of(), List.of(), List.of(reason));
  }

  DraftChain starting(UnaryOperator<ChainStart> change) {
    return new DraftChain(group, change.apply(start), remarks);
  }

  DraftChain with(List<Finding> more) {
    return new DraftChain(group, start, Stream.concat(remarks.stream(), more.stream()).toList());
  }

  List<Member> members() {
    return Stream.concat(start.fixed().stream(), start.floating().stream()).toList();
  }

  Candidate in(Path folder, boolean align) {
    List<Member> fixed = start.fixed();
    // Runs that are refused wait for nothing.
    boolean refused =
        remarks.stream().anyMatch(remark -> remark.severity() == Finding.Severity.ERROR);
    return new Candidate(
        folder,
        group,
        fixed,
        start.floating(),
        refused ? remarks : Stream.concat(start.lacks(folder).stream(), remarks.stream()).toList(),
        align,
        0,
        fixed.isEmpty()
            ? start.floating()
            : start instanceof ChainStart.Opposite
                ? fixed
                : List.of(fixed.get(0), fixed.get(fixed.size() - 1)),
        start instanceof ChainStart.Guessed,
        start instanceof ChainStart.Opposite);
  }
}
