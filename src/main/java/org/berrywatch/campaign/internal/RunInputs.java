package org.berrywatch.campaign.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.internal.Crystal;
import org.berrywatch.dft.Deck;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.internal.Carrying;
import org.berrywatch.dft.internal.Tuning;
import org.berrywatch.io.Fingerprint;
import org.berrywatch.plan.internal.Decks;

/** Makes the input files of an attempt. */
record RunInputs(Setup setup) {
  /** The code is told to stop after this part of its job's time, which leaves time to write. */
  private static final double USABLE_TIME = 0.85;

  private Carrying template(String physics) {
    return setup
        .template(physics)
        .orElseThrow(() -> new IllegalStateException("its template has been changed"));
  }

  /** Gives a digest of its potentials, or throws if a template cannot be carried to a crystal. */
  String check(Crystal crystal, String physics) {
    mesh(Decks.applied(template(physics), crystal), crystal);
    var digest = new Fingerprint();
    for (Path file : template(physics).potentials(crystal)) {
      try {
        digest.add(Files.readAllBytes(file));
      } catch (IOException e) {
        throw RunProblem.of(file, e);
      }
    }
    return digest.hex();
  }

  private KMesh mesh(Deck deck, Crystal crystal) {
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
                    "The template has no automatic k-mesh.",
                    "Give --spacing or --mesh."));
  }

  /** For each atom of a deck, which may have sorted them, the crystal's atom at the same place. */
  private static List<Integer> order(Deck deck, Crystal crystal) {
    List<Vector3> places = crystal.structure().atoms().stream().map(Atom::position).toList();
    return deck.structure().atoms().stream().map(atom -> places.indexOf(atom.position())).toList();
  }

  void write(Dossier dossier, Attempt attempt) throws IOException {
    Spec spec = attempt.spec();
    Layout layout = spec.relaxes() ? dossier.layouts().get(0) : dossier.layout();
    Crystal crystal = layout.crystal();
    Carrying template = template(spec.physics());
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
            .map(Shape::structure)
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
  Shape reached(Dossier dossier, Attempt attempt, Structure last) {
    Crystal crystal = dossier.layouts().get(0).crystal();
    List<Integer> order = order(template(attempt.spec().physics()).to(crystal), crystal);
    var atoms = new ArrayList<>(crystal.structure().atoms());
    for (int i = 0; i < order.size(); i++) {
      atoms.set(order.get(i), atoms.get(order.get(i)).at(last.position(i)));
    }
    return new Shape(last.lattice().vectors(), atoms);
  }
}
