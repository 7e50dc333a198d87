package org.berrywatch.discovery;

import java.util.List;
import java.util.stream.Stream;

/** What a folder is, with the reason in words for the user. */
sealed interface FolderKind {
  String reason();

  /** The runs that the folder above sees in it. */
  default List<Member> runs() {
    return List.of();
  }

  /** The runs in it are sorted into chains here, and go no higher. */
  record ChainFolder(String reason) implements FolderKind {}

  /**
   * It is one run, finished or still to come.
   *
   * @param rivals runs inside it that may have replaced it, so that the chain is in doubt
   */
  record RunFolder(Member run, List<Member> rivals, String reason) implements FolderKind {
    @Override
    public List<Member> runs() {
      return Stream.concat(Stream.of(run), rivals.stream()).toList();
    }
  }

  /** It only holds runs for the folder above. */
  record Holder(@Override List<Member> runs, String reason) implements FolderKind {}

  /** It has nothing for the folder above. */
  record NoRun(String reason) implements FolderKind {}
}
