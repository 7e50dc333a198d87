package org.berrywatch.discovery;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.berrywatch.dft.Finding;

/** How a chain starts, which decides the runs that it has and those that it still lacks. */
sealed interface ChainStart {
  /** The runs whose order is known. */
  List<Member> fixed();

  /** The runs that geometry has to place. */
  List<Member> floating();

  /** What the chain in this folder waits for, or has to be told. */
  List<Finding> lacks(Path folder);

  /**
   * At its first run, which names or a list put there. A chain.yaml that lists nothing leaves all
   * runs floating.
   */
  record Declared(@Override List<Member> fixed, @Override List<Member> floating, List<Role> missing)
      implements ChainStart {
    @Override
    public List<Finding> lacks(Path folder) {
      return missing.stream().map(role -> awaiting(role, folder)).toList();
    }
  }

  /** At the reversed image of its first run, so that only the polar end is needed. */
  record Opposite(@Override List<Member> fixed, @Override List<Member> floating)
      implements ChainStart {
    @Override
    public List<Finding> lacks(Path folder) {
      if (!fixed.isEmpty()) {
        return List.of();
      }
      return List.of(
          floating.size() < 2 || floating.stream().allMatch(run -> run.role() == Role.INTERMEDIATE)
              ? awaiting(Role.POLAR, folder)
              : Finding.error(
                  Finding.Code.AMBIGUOUS_CHAIN,
                  "The names of the runs do not tell which is the polar one.",
                  "Name it in " + folder.resolve(Manifest.NAME) + ", as in 'polar: NAME'."));
    }
  }

  /** Nothing says that these runs are a chain, and geometry has to find its ends. */
  record Guessed(@Override List<Member> floating, List<Role> missing) implements ChainStart {
    @Override
    public List<Member> fixed() {
      return List.of();
    }

    @Override
    public List<Finding> lacks(Path folder) {
      return missing.isEmpty() && floating.size() == 1
          ? List.of(
              Finding.error(
                  Finding.Code.INCOMPLETE,
                  floating.get(0).name() + " is the only run of its crystal and settings.",
                  "Add the other end of its chain beside it. A polar run with its wavefunctions is"
                      + " enough for 'compute --from-opposite'."))
          : missing.stream().map(role -> awaiting(role, folder)).toList();
    }
  }

  /** The same runs, once a chain.yaml has said that they are a chain. */
  default ChainStart declared() {
    return this instanceof Guessed guess
        ? new Declared(
            List.of(),
            guess.floating,
            guess.floating.size() == 1 && guess.missing.isEmpty()
                ? List.of(Role.NONPOLAR, Role.POLAR)
                : guess.missing)
        : this;
  }

  /**
   * The same runs without the nonpolar end. A lone run is computed unless its name puts it on the
   * way, but is not called the polar crystal.
   */
  default ChainStart opposite() {
    if (fixed().isEmpty() && floating().size() == 1 && floating().get(0).role() == Role.UNKNOWN) {
      return new Opposite(floating(), List.of());
    }
    return new Opposite(fixed().stream().dropWhile(Member::isNamedNonpolar).toList(), floating());
  }

  private static Finding awaiting(Role role, Path folder) {
    String end = role.name().toLowerCase(Locale.ROOT);
    return Finding.error(
        Finding.Code.INCOMPLETE,
        "The "
            + end
            + " run is missing."
            + (role == Role.NONPOLAR
                ? " With 'from-opposite: true' in a chain.yaml, or --from-opposite, none is needed."
                : ""),
        "Add it in a folder with '"
            + end
            + "' in its name, or list the runs in "
            + folder.resolve(Manifest.NAME)
            + ".");
  }
}
