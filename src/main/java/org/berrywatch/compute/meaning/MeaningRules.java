package org.berrywatch.compute.meaning;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.berrywatch.chain.Meaning;
import org.berrywatch.compute.path.AtomPath;
import org.berrywatch.compute.path.MagneticOrder;
import org.berrywatch.compute.path.Measurement;
import org.berrywatch.compute.path.NamedRun;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.match.Alignment;
import org.berrywatch.crystal.symmetry.Polarity;
import org.berrywatch.dft.Finding;
import org.berrywatch.discovery.Manifest;
import org.berrywatch.discovery.Member;
import org.berrywatch.io.Yaml;

/**
 * What a chain's number may be called. The atoms of its ends suggest a name, and that name stands
 * only if nothing casts doubt on it.
 *
 * @param doubts why the number is a mere difference, although the atoms suggest more
 * @param meshError the part of the change that symmetry shows to be the error of the mesh, in
 *     quanta
 */
record MeaningRules(
    Polarity start, Polarity end, Meaning suggested, List<Finding> doubts, Vector3 meshError) {
  /** A mesh with less symmetry than the crystal can turn P off its axis by less than this part. */
  private static final double ASKEW = 0.03;

  static MeaningRules of(Measurement measured, boolean smallSteps) {
    AtomPath path = measured.path();
    Polarity start = polarity(measured, path.start(), path.first(), measured.start());
    Vector3 formalAtEnd = measured.start().plus(measured.change().reduced());
    Polarity end = polarity(measured, path.last().structure(), path.last(), formalAtEnd);
    Meaning suggested;
    if (path.fromOpposite()) {
      suggested = Meaning.SPONTANEOUS;
    } else if (!end.isPolar() || (smallSteps && !path.last().member().isNamedPolar())) {
      suggested = Meaning.DIFFERENCE;
    } else if (!start.atoms().isPolar()) {
      suggested = Meaning.SPONTANEOUS;
    } else {
      suggested = start.isReversedIn(end.structure()) ? Meaning.SWITCHING : Meaning.DIFFERENCE;
    }
    Vector3 meshError = ForbiddenPart.ofMesh(measured, start, end);
    var doubts = new ArrayList<Finding>();
    if (suggested != Meaning.DIFFERENCE) {
      if (start.inField() || end.inField()) {
        doubts.add(inField(end.inField() ? path.last() : path.first()));
      }
      offAxis(measured, end, meshError).ifPresent(doubts::add);
      MagneticOrder.changeOfOrder(measured).ifPresent(runs -> doubts.add(changeOfOrder(runs)));
    }
    if (suggested == Meaning.SPONTANEOUS) {
      polarStates(measured, start).ifPresent(doubts::add);
      undeclaredEnd(path).ifPresent(doubts::add);
    }
    return new MeaningRules(start, end, suggested, doubts, meshError);
  }

  Meaning meaning() {
    return doubts.isEmpty() ? suggested : Meaning.DIFFERENCE;
  }

  private static Polarity polarity(
      Measurement measured, Structure structure, NamedRun run, Vector3 formal) {
    double move = measured.path().alignments().stream().mapToDouble(Alignment::longestMove).sum();
    Polarity polarity = Polarity.of(structure, move).withField(run.inField());
    // Printed phases may not give their mesh. Any usual one is kept by a rotation that only
    // reverses axes.
    Predicate<Matrix3> keepsMesh =
        run.hasStates()
            ? run.unfolding().mesh()::fits
            : rotation ->
                IntStream.range(0, 3)
                    .allMatch(i -> rotation.row(i).norm() == Math.abs(rotation.get(i, i)));
    return measured.stable()
        ? polarity.withPhase(formal, keepsMesh, measured.best().norm())
        : polarity;
  }

  private static Optional<Finding> polarStates(Measurement measured, Polarity start) {
    String name = measured.path().first().name();
    if (measured.path().fromOpposite() || start.inField()) {
      return Optional.empty();
    }
    return start.isPolar() ? Optional.of(brokenSymmetry(name, start)) : Optional.empty();
  }

  private static Optional<Finding> undeclaredEnd(AtomPath path) {
    Member end = path.last().member();
    if (end.isNamedPolar() || (end.isListed() && !end.isNamedIntermediate())) {
      return Optional.empty();
    }
    String remedy =
        "If it is the polar crystal, say 'polar: %s' in %s, or put 'polar' in its name."
            .formatted(Yaml.quoted(end.name()), Manifest.NAME);
    if (end.isNamedIntermediate()) {
      return Optional.of(
          doubt("The last run, " + end.name() + ", is named as an intermediate.", remedy));
    }
    String message =
        """
        Nothing says that %s is the polar crystal, and not a structure on the way to it. So \
        the number is called a difference.\
        """
            .formatted(end.name());
    return Optional.of(Finding.note(Finding.Code.NOT_SPONTANEOUS, message, remedy));
  }

  private static Optional<Finding> offAxis(Measurement measured, Polarity end, Vector3 meshError) {
    Vector3 best = measured.best().minus(measured.change().quanta().combine(meshError));
    Vector3 forbidden = end.atoms().forbiddenPart(best);
    if (!measured.stable()
        || !end.atoms().isPolar()
        || forbidden.norm() <= Math.max(2 * measured.noticeable(), ASKEW * best.norm())) {
      return Optional.empty();
    }
    return Optional.of(
        Finding.warning(
            Finding.Code.OFF_POLAR_AXIS,
            String.format(
                Locale.ROOT,
                "P has a part of %s µC/cm² that the point group of %s, %s, forbids, so the number"
                    + " is only a difference. The allowed part is %s µC/cm².",
                forbidden,
                measured.path().last().name(),
                end.atoms().name(),
                best.minus(forbidden)),
            "Most often the way between the ends breaks their symmetry, and carries whole quanta:"
                + " make it with 'berrywatch plan POLAR'. A magnetic order or a field can also"
                + " lower the symmetry."));
  }

  private static Finding doubt(String why, String remedy) {
    String message = why + " The number is only the difference between the two runs.";
    return Finding.warning(Finding.Code.NOT_SPONTANEOUS, message, remedy);
  }

  private static Finding inField(NamedRun run) {
    return doubt(
        "Run " + run.name() + " has an electric field applied, which polarizes it.",
        "For the spontaneous polarization, run the chain without a field.");
  }

  private static Finding changeOfOrder(String runs) {
    return doubt(
        """
        Runs %s have nearly the same atoms and yet little overlap, so their magnetic orders \
        most likely differ.\
        """
            .formatted(runs),
        "Keep one order along the chain, with the same starting moments in every run.");
  }

  private static Finding brokenSymmetry(String run, Polarity start) {
    return doubt(
        String.format(
            Locale.ROOT,
            "The atoms of %s are nonpolar, but its Berry phase is %.2f µC/cm² from any value that"
                + " they allow, so its states are polar.",
            run,
            start.brokenBy()),
        "A magnetic or charge order can do that, and so can loose convergence. Start from an order"
            + " that keeps the symmetry, or use --from-opposite.");
  }
}
