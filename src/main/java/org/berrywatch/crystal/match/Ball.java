package org.berrywatch.crystal.match;

import java.util.ArrayList;
import java.util.List;
import org.berrywatch.crystal.Vector3;

/** A ball in Cartesian space. */
record Ball(Vector3 centre, double radius) {
  static final double TOLERANCE = 1e-9;

  /**
   * The smallest ball around the points. At most four points on its surface fix it, so each round
   * adds the point farthest outside, and keeps those that fix the new ball.
   */
  static Ball around(List<Vector3> points) {
    List<Vector3> support = List.of(points.get(0));
    var ball = new Ball(points.get(0), 0);
    while (true) {
      Vector3 outside = farthest(points, ball.centre);
      if (outside.minus(ball.centre).norm() <= ball.radius + TOLERANCE) {
        return ball;
      }
      var all = new ArrayList<>(support);
      all.add(outside);
      var grown = new Ball(outside, Double.POSITIVE_INFINITY);
      for (int subset = 1; subset < 1 << (all.size() - 1); subset++) {
        var surface = new ArrayList<>(List.of(outside));
        for (int i = 0; i < all.size() - 1; i++) {
          if ((subset >> i & 1) == 1) {
            surface.add(all.get(i));
          }
        }
        if (surface.size() <= 4) {
          Vector3 centre = circumcentre(surface);
          double radius = farthest(all, centre).minus(centre).norm();
          if (radius < grown.radius) {
            grown = new Ball(centre, radius);
            support = surface;
          }
        }
      }
      if (!(grown.radius > ball.radius)) {
        // Rounding has stopped the growth: the centre is as good as doubles can tell.
        return new Ball(ball.centre, outside.minus(ball.centre).norm());
      }
      ball = grown;
    }
  }

  private static Vector3 farthest(List<Vector3> points, Vector3 from) {
    Vector3 farthest = points.get(0);
    double most = -1;
    for (Vector3 point : points) {
      Vector3 offset = point.minus(from);
      if (offset.dot(offset) > most) {
        most = offset.dot(offset);
        farthest = point;
      }
    }
    return farthest;
  }

  /** Not finite for degenerate points, which then lose every comparison. */
  private static Vector3 circumcentre(List<Vector3> points) {
    Vector3 origin = points.get(0);
    Vector3 u = points.get(1).minus(origin);
    if (points.size() == 2) {
      return origin.plus(u.times(0.5));
    }
    Vector3 v = points.get(2).minus(origin);
    Vector3 w = points.size() == 3 ? u.cross(v) : points.get(3).minus(origin);
    Vector3 sum =
        v.cross(w)
            .times(u.dot(u))
            .plus(w.cross(u).times(v.dot(v)))
            .plus(u.cross(v).times(points.size() == 3 ? 0 : w.dot(w)));
    return origin.plus(sum.times(0.5 / u.dot(v.cross(w))));
  }
}
