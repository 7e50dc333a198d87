package org.berrywatch.inputs;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.KMesh;

/** A deck whose runs also print their Berry phase. */
public record PhaseDeck(Deck deck) implements Deck {
  @Override
  public String code() {
    return deck.code();
  }

  @Override
  public Structure structure() {
    return deck.structure();
  }

  @Override
  public Optional<KMesh> mesh() {
    return deck.mesh();
  }

  @Override
  public boolean canReorder(List<Integer> order) {
    return deck.canReorder(order);
  }

  @Override
  public Map<String, String> settings() {
    return deck.settings();
  }

  @Override
  public Inputs inputs(Structure structure, List<Integer> order, KMesh mesh) {
    return deck.askingForPhases(deck.inputs(structure, order, mesh), mesh);
  }
}
