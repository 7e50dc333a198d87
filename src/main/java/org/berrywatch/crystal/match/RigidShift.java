package org.berrywatch.crystal.match;

import java.util.ArrayList;
import java.util.List;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Vector3;

/**
 * Finds the translation after which the atom that moves farthest moves least. Each move is known
 * only up to a lattice vector.
 *
 * <p>Branch and bound over lattice images: the smallest ball around the images chosen so far bounds
 * the answer from below, and the move that lies farthest outside it is branched on next.
 */
final class RigidShift {
  private final Lattice lattice;
  private final List<Vector3> moves;
  private Ball best;

  private RigidShift(Lattice lattice, List<Vector3> moves, Ball start) {
    this.lattice = lattice;
    this.moves = moves;
    best = start;
  }

  /** The best Cartesian shift if it leaves no move over {@code bound}, and otherwise a good one. */
  static Vector3 best(Lattice lattice, List<Vector3> moves, double bound) {
    Vector3 first = moves.get(0);
    Ball start =
        Ball.around(
            moves.stream().map(m -> first.plus(lattice.minimumImage(m.minus(first)))).toList());
    var search =
        new RigidShift(lattice, moves, new Ball(start.centre(), Math.min(bound, start.radius())));
    search.branch(new ArrayList<>(List.of(first)));
    return search.best.centre();
  }

  private void branch(List<Vector3> chosen) {
    Ball ball = Ball.around(chosen);
    if (ball.radius() >= best.radius() - 1e-7) {
      return;
    }
    Vector3 worst = Vector3.ZERO;
    for (Vector3 move : moves) {
      Vector3 offset = lattice.minimumImage(move.minus(ball.centre()));
      if (offset.dot(offset) > worst.dot(worst)) {
        worst = offset;
      }
    }
    if (worst.norm() <= ball.radius() + 10 * Ball.TOLERANCE) {
      best = ball;
      return;
    }
    double drift = Math.sqrt(best.radius() * best.radius() - ball.radius() * ball.radius());
    for (Vector3 image : lattice.images(worst, best.radius() + drift)) {
      chosen.add(ball.centre().plus(image));
      branch(chosen);
      chosen.remove(chosen.size() - 1);
    }
  }
}
