package org.berrywatch.plan;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.match.CellMatch;
import org.berrywatch.dft.KMesh;
import org.berrywatch.inputs.Deck;

/** A start that came without settings, or whose own are set aside, and so has the polar end's. */
public record BorrowedDeck(Structure structure, Deck polar) implements Deck {
  @Override
  public String code() {
    return polar.code();
  }

  @Override
  public Optional<KMesh> mesh() {
    return polar.mesh();
  }

  @Override
  public boolean canReorder(List<Integer> order) {
    return false;
  }

  @Override
  public Map<String, String> settings() {
    return polar.settings();
  }

  /** The atoms have to be the polar end's, whose settings they take in turn. */
  @Override
  public Inputs inputs(Structure target, List<Integer> order, KMesh mesh) {
    CellMatch match =
        CellMatch.best(target, polar.structure())
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        target.formula() + " does not fit the polar cell"));
    return polar.inputs(
        match.way().interpolate(match.structure(), polar.structure(), 0),
        IntStream.range(0, polar.structure().size()).boxed().toList(),
        mesh);
  }
}
