package org.berrywatch.campaign;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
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
import org.berrywatch.campaign.strategy.StrategySettings;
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
import org.berrywatch.io.Fingerprint;
import org.berrywatch.io.Listing;
import org.berrywatch.plan.Decks;

/** Makes the input files of an attempt. */
record RunInputs(CampaignSetup setup) {
  /** The code is told to stop after this part of its job's time, which leaves time to write. */
  private static final double USABLE_TIME = 0.85;

  /** Throws if a template cannot be carried to a crystal, or only with a warning. */
  CrystalPlan.Fit check(InputStructure crystal, StrategySettings.Physics physics, boolean relaxes) {
    TemplateFitter template = setup.template(physics);
    Deck deck = Decks.applied(template, crystal);
    KMesh mesh = mesh(deck, crystal);
    Deck.Inputs inputs =
        deck.inputs(
            deck.structure(), IntStream.range(0, deck.structure().size()).boxed().toList(), mesh);
    if (relaxes) {
      inputs = template.template().dialect().tuning().relaxing(inputs);
    } else if (setup.settings().phases()) {
      inputs = deck.askingForPhases(inputs, mesh);
    }
    // The code's own writer has warnings too.
    for (String line : inputs.advice()) {
      if (TemplateAdvice.of(line) instanceof TemplateAdvice.Warning warning) {
        throw warning.refusal();
      }
    }
    return new CrystalPlan.Fit(
        digest(inputs, template, crystal),
        order(deck, crystal),
        template.fit(crystal).advice().stream().map(TemplateAdvice::line).toList());
  }

  /** A potential counts by its content, wherever it lies. */
  private static String digest(
      Deck.Inputs inputs, TemplateFitter template, InputStructure crystal) {
    var digest = new Fingerprint();
    var texts = new TreeMap<>(inputs.texts());
    texts.replaceAll(template.template().dialect()::essence);
    for (Path file : template.potentials(crystal)) {
      String folder = Listing.parentOf(file.toAbsolutePath()).toString();
      texts.replaceAll((name, text) -> text.replace(folder, ""));
      try {
        digest.add(Files.readAllBytes(file));
      } catch (IOException e) {
        throw RunProblem.of(file, e);
      }
    }
    texts.values().forEach(digest::add);
    return digest.hex();
  }

  private KMesh mesh(Deck deck, InputStructure crystal) {
    Structure polar = crystal.structure();
    return setup
        .planning()
        .planner(polar)
        .mesh()
        .or(() -> deck.mesh().map(own -> own.flatFor(polar)))
        .orElseThrow(
            () ->
                new RunProblem(
                    Finding.Code.INCOMPATIBLE,
                    "The template has no automatic k-mesh with a single shift.",
                    "Give --spacing or --mesh."));
  }

  /** For each atom of a deck, which may have sorted them, the crystal's atom at the same place. */
  private static List<Integer> order(Deck deck, InputStructure crystal) {
    List<Vector3> places = crystal.structure().atoms().stream().map(Atom::position).toList();
    return deck.structure().atoms().stream().map(atom -> places.indexOf(atom.position())).toList();
  }

  void write(CrystalRecord dossier, Attempt attempt) throws IOException {
    RunSpec spec = attempt.spec();
    CrystalPlan layout = dossier.layoutOf(spec);
    InputStructure crystal = layout.crystal();
    TemplateFitter template =
        setup
            .template(dossier, spec)
            .orElseThrow(() -> new IllegalStateException("its template has been changed"));
    Deck deck = template.to(crystal);
    KMesh mesh = mesh(deck, crystal);
    for (int axis : spec.denser()) {
      mesh = mesh.doubled(Set.of(axis));
    }
    List<Attempt> earlier =
        dossier.attempts().stream()
            .filter(other -> other.spec().equals(spec) && !other.isOpen())
            .toList();
    // A relaxation goes on from where it got to.
    Structure structure =
        earlier.stream()
            .map(other -> other.found().reached())
            .filter(Objects::nonNull)
            .reduce((first, second) -> second)
            .map(StoredStructure::structure)
            .orElseGet(() -> layout.structureOf(spec));
    Deck.Inputs inputs =
        deck.inputs(
            new Structure(
                structure.lattice(),
                order(deck, crystal).stream().map(structure.atoms()::get).toList()),
            IntStream.range(0, structure.size()).boxed().toList(),
            mesh);
    Tuning tuning = template.template().dialect().tuning();
    inputs = spec.relaxes() ? tuning.relaxing(inputs) : inputs;
    inputs = spec.sharp() ? tuning.sharpened(inputs) : inputs;
    for (Tuning.Mend mend : attempt.mends()) {
      inputs = mend == Tuning.Mend.RESUMED ? inputs : tuning.mended(inputs, mend);
    }
    if (setup.settings().phases() && !spec.relaxes()) {
      inputs = deck.askingForPhases(inputs, mesh);
    }
    if (setup.limitOf(attempt).isPresent()) {
      inputs =
          tuning.stoppingAfter(
              inputs,
              Duration.ofSeconds((long) (USABLE_TIME * setup.limitOf(attempt).get().toSeconds())));
    }
    // Only files that the code left when it stopped by itself can be trusted for a restart.
    Attempt last = earlier.isEmpty() ? null : earlier.get(earlier.size() - 1);
    Optional<Path> restart =
        last == null || !last.is(Attempt.Kind.STOPPED_IN_TIME)
            ? Optional.empty()
            : tuning.restartFolder(inputs).map(setup.folderOf(dossier, last).path()::resolve);
    setup
        .folderOf(dossier, attempt)
        .create(restart.isPresent() ? tuning.mended(inputs, Tuning.Mend.RESUMED) : inputs, restart);
  }

  /** The structure that a relaxation reached, with its atoms in the crystal's order again. */
  static StoredStructure reached(CrystalRecord dossier, Attempt attempt, Structure last) {
    // The layout has the order, as the template may have been edited while the relaxation ran.
    CrystalPlan layout = dossier.layoutOf(attempt.spec());
    List<Integer> order = layout.fit(layout.templateOf(attempt.spec()).orElseThrow()).order();
    var atoms = new ArrayList<>(layout.crystal().structure().atoms());
    for (int i = 0; i < order.size(); i++) {
      atoms.set(order.get(i), atoms.get(order.get(i)).at(last.position(i)));
    }
    return new StoredStructure(last.lattice().vectors(), atoms);
  }
}
