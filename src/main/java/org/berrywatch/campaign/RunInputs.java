package org.berrywatch.campaign;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.berrywatch.campaign.strategy.Attempt;
import org.berrywatch.campaign.strategy.CrystalPlan;
import org.berrywatch.campaign.strategy.CrystalRecord;
import org.berrywatch.campaign.strategy.RunSpec;
import org.berrywatch.campaign.strategy.StoredStructure;
import org.berrywatch.campaign.strategy.StrategySettings.Physics;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.FittedSettings;
import org.berrywatch.inputs.InputAdvice;
import org.berrywatch.inputs.InputStructure;
import org.berrywatch.inputs.TemplateFitter;
import org.berrywatch.inputs.Tuning;

/** Makes the input files of an attempt. */
record RunInputs(CampaignSetup setup) {
  /** The code is told to stop after this part of its job's time, which leaves time to write. */
  private static final double USABLE_TIME = 0.85;

  /** Throws if a template cannot be fitted to a crystal, or only with a warning. */
  CrystalPlan.Fit check(CrystalRecord crystal, InputStructure polar, Physics physics) {
    TemplateFitter fitter = setup.template(physics);
    return RunProblem.readingInput(
        fitter.template().file(),
        () -> check(crystal, polar, fitter, physics.equals(setup.rules().relax())));
  }

  private CrystalPlan.Fit check(
      CrystalRecord crystal, InputStructure polar, TemplateFitter fitter, boolean relaxes) {
    FittedSettings fitted = fitter.fit(polar);
    Deck deck = fitter.template().dialect().deck(fitted);
    // Reading the settings refuses those that are malformed.
    deck.settings();
    boolean phases = setup.settings().phases() && !relaxes;
    var tuning = new Tuning(phases, relaxes, false, List.of(), null, false);
    Deck.Inputs inputs = deck.inputs(deck.structure(), mesh(deck, polar), tuning);
    // The code's own writer has warnings too.
    inputs.advising(deck.adviceOn(tuning)).advice().forEach(InputAdvice::requireNoWarning);
    var texts = new TreeMap<>(inputs.texts());
    texts.replaceAll(fitter.template().dialect()::essence);
    return new CrystalPlan.Fit(
        digest(crystal, new InputDigest(texts, fitter.potentials(polar))),
        order(deck, polar),
        fitted.advice().stream().map(InputAdvice::line).toList());
  }

  /** An input that the crystal has been run with keeps its digest, so that its runs still count. */
  private String digest(CrystalRecord crystal, InputDigest input) {
    String digest = input.hex();
    for (Attempt run : crystal.attempts()) {
      String stored = run.spec().inputs();
      if (run.spec().parent() == 0 && input.matches(stored, setup.folderOf(crystal, run).path())) {
        digest = stored;
      }
    }
    return digest;
  }

  private KMesh mesh(Deck deck, InputStructure polar) {
    Optional<KMesh> asked = setup.planning().meshFor(polar.structure());
    return asked
        .or(() -> deck.mesh().map(own -> own.flatFor(polar.structure())))
        .orElseThrow(RunInputs::noMesh);
  }

  /** For each atom of a deck, which may have sorted them, the crystal's atom at the same place. */
  private static List<Integer> order(Deck deck, InputStructure polar) {
    List<Vector3> places = polar.structure().atoms().stream().map(Atom::position).toList();
    return deck.structure().atoms().stream().map(atom -> places.indexOf(atom.position())).toList();
  }

  void write(CrystalRecord crystal, Attempt attempt) throws IOException {
    RunSpec spec = attempt.spec();
    CrystalPlan plan = crystal.planOf(spec);
    InputStructure polar = plan.crystal();
    Deck deck = setup.template(crystal, spec).orElseThrow().to(polar);
    KMesh mesh = mesh(deck, polar);
    for (int axis : spec.denser()) {
      mesh = mesh.doubled(Set.of(axis));
    }
    List<Attempt> earlier =
        crystal.attempts().stream()
            .filter(other -> other.spec().equals(spec) && !other.isOpen())
            .toList();
    // A relaxation goes on from where it got to.
    Structure structure =
        earlier.stream()
            .map(other -> other.found().reached())
            .filter(Objects::nonNull)
            .reduce((first, second) -> second)
            .map(StoredStructure::structure)
            .orElseGet(() -> plan.structureOf(spec));
    List<Atom> atoms = order(deck, polar).stream().map(structure.atoms()::get).toList();
    Duration usable =
        setup
            .limitOf(attempt)
            .map(limit -> Duration.ofSeconds((long) (USABLE_TIME * limit.toSeconds())))
            .orElse(null);
    // Only files that the code left when it stopped by itself can be trusted for a restart.
    Attempt last = earlier.isEmpty() ? null : earlier.get(earlier.size() - 1);
    Optional<Path> restart =
        last == null || !last.is(Attempt.Kind.STOPPED_IN_TIME)
            ? Optional.empty()
            : deck.restartFolder().map(setup.folderOf(crystal, last).path()::resolve);
    boolean phases = setup.settings().phases() && !spec.relaxes();
    var tuning =
        new Tuning(
            phases, spec.relaxes(), spec.sharp(), attempt.mends(), usable, restart.isPresent());
    Deck.Inputs inputs = deck.inputs(new Structure(structure.lattice(), atoms), mesh, tuning);
    setup.folderOf(crystal, attempt).create(inputs, restart);
  }

  private static RunProblem noMesh() {
    return new RunProblem(
        Finding.Code.INCOMPATIBLE,
        "The template has no automatic k-mesh with a single shift.",
        "Give --spacing or --mesh.");
  }
}
