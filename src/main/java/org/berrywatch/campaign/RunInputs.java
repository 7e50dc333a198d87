package org.berrywatch.campaign;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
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
import org.berrywatch.inputs.InputStructure;
import org.berrywatch.inputs.TemplateAdvice;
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
    TemplateFitter.Fitted fitted = fitter.fit(polar);
    Deck deck = fitted.deck();
    // Reading the settings refuses those that are malformed.
    deck.settings();
    KMesh mesh = mesh(deck, polar);
    Deck.Inputs inputs = inputs(deck, deck.structure(), mesh);
    if (relaxes) {
      inputs = fitter.template().dialect().tuning().relaxing(inputs);
    } else if (setup.settings().phases()) {
      inputs = deck.askingForPhases(inputs, mesh);
    }
    // The code's own writer has warnings too.
    for (String line : inputs.advice()) {
      if (TemplateAdvice.of(line) instanceof TemplateAdvice.Warning warning) {
        throw warning.refusal();
      }
    }
    var texts = new TreeMap<>(inputs.texts());
    texts.replaceAll(fitter.template().dialect()::essence);
    return new CrystalPlan.Fit(
        digest(crystal, new InputDigest(texts, fitter.potentials(polar))),
        order(deck, polar),
        fitted.advice().stream().map(TemplateAdvice::line).toList());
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

  private static Deck.Inputs inputs(Deck deck, Structure structure, KMesh mesh) {
    return deck.inputs(structure, IntStream.range(0, structure.size()).boxed().toList(), mesh);
  }

  private KMesh mesh(Deck deck, InputStructure polar) {
    Optional<KMesh> asked = setup.planning().planner(polar.structure()).mesh();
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
    TemplateFitter template = setup.template(crystal, spec).orElseThrow();
    Deck deck = template.fit(polar).deck();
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
    Deck.Inputs inputs = inputs(deck, new Structure(structure.lattice(), atoms), mesh);
    Tuning tuning = template.template().dialect().tuning();
    inputs = spec.relaxes() ? tuning.relaxing(inputs) : inputs;
    inputs = spec.sharp() ? tuning.sharpened(inputs) : inputs;
    for (Tuning.Mend mend : attempt.mends()) {
      inputs = mend == Tuning.Mend.RESUMED ? inputs : tuning.mended(inputs, mend);
    }
    if (setup.settings().phases() && !spec.relaxes()) {
      inputs = deck.askingForPhases(inputs, mesh);
    }
    Duration limit = setup.limitOf(attempt).orElse(null);
    if (limit != null) {
      var usable = Duration.ofSeconds((long) (USABLE_TIME * limit.toSeconds()));
      inputs = tuning.stoppingAfter(inputs, usable);
    }
    // Only files that the code left when it stopped by itself can be trusted for a restart.
    Attempt last = earlier.isEmpty() ? null : earlier.get(earlier.size() - 1);
    Optional<Path> restart =
        last == null || !last.is(Attempt.Kind.STOPPED_IN_TIME)
            ? Optional.empty()
            : tuning.restartFolder(inputs).map(setup.folderOf(crystal, last).path()::resolve);
    inputs = restart.isPresent() ? tuning.mended(inputs, Tuning.Mend.RESUMED) : inputs;
    setup.folderOf(crystal, attempt).create(inputs, restart);
  }

  private static RunProblem noMesh() {
    return new RunProblem(
        Finding.Code.INCOMPATIBLE,
        "The template has no automatic k-mesh with a single shift.",
        "Give --spacing or --mesh.");
  }
}
