package org.berrywatch.states;

import java.util.Arrays;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Vector3;

/**
 * The plane waves of a node, sorted by Miller index. Two sorted sets share long runs of consecutive
 * waves, also across the zone boundary, so matching them takes a merge and a few block copies.
 *
 * <p>The first index runs fastest, as in the files of VASP and ABINIT. Their waves then go to
 * memory nearly in order, which is faster than scattering them.
 */
public final class PlaneWaves {
  private static final int BITS = 20;
  private static final int BIAS = 1 << (BITS - 1);

  /** A number for each wave that ascends through the set. */
  private final long[] keys;

  /**
   * The place of each stored wave, and then of each one's mirror if half a sphere is stored; −1 for
   * that of G = 0.
   */
  private final int[] places;

  private final int[] lowest = {Integer.MAX_VALUE, Integer.MAX_VALUE, Integer.MAX_VALUE};
  private final int[] extent = new int[3];

  /** The stored indices G, taken to turn · G + shift. */
  PlaneWaves(int[] stored, boolean halfSphere, Matrix3 turn, Vector3 shift) {
    int count = stored.length / 3;
    int[] miller = new int[(halfSphere ? 6 : 3) * count];
    double cells = 1;
    for (int axis = 0; axis < 3; axis++) {
      turn(stored, turn.row(axis), (int) shift.get(axis), miller, 0, axis);
      if (halfSphere) {
        turn(stored, turn.row(axis).times(-1), (int) shift.get(axis), miller, stored.length, axis);
      }
      cells *= measure(miller, axis);
    }
    if (cells > 200.0 * count + 100_000) {
      throw new IllegalArgumentException("its Miller indices do not fill a sphere");
    }
    int[] box = new int[(int) cells];
    int size = fill(box, miller, count);
    if (size != (halfSphere ? 2 * count - 1 : count)) {
      throw new IllegalArgumentException("it lists a plane wave twice");
    }
    keys = new long[size];
    places = new int[miller.length / 3];
    Arrays.fill(places, -1);
    int next = 0;
    for (int line = 0; line < extent[2] * extent[1]; line++) {
      next = collect(box, line, next);
    }
  }

  private static void turn(int[] stored, Vector3 row, int shift, int[] into, int offset, int axis) {
    int a = (int) row.x();
    int b = (int) row.y();
    int c = (int) row.z();
    for (int i = 0; i < stored.length; i += 3) {
      into[offset + i + axis] = a * stored[i] + b * stored[i + 1] + c * stored[i + 2] + shift;
    }
  }

  private int measure(int[] miller, int axis) {
    int low = Integer.MAX_VALUE;
    int high = Integer.MIN_VALUE;
    for (int i = axis; i < miller.length; i += 3) {
      low = Math.min(low, miller[i]);
      high = Math.max(high, miller[i]);
    }
    if (low < -BIAS / 2 || high > BIAS / 2 || high < low) {
      throw new IllegalArgumentException("its Miller indices run from " + low + " to " + high);
    }
    lowest[axis] = low;
    extent[axis] = high - low + 1;
    return extent[axis];
  }

  private int fill(int[] box, int[] miller, int count) {
    int size = 0;
    for (int i = 0; i < miller.length / 3; i++) {
      int cell =
          ((miller[3 * i + 2] - lowest[2]) * extent[1] + miller[3 * i + 1] - lowest[1]) * extent[0]
              + miller[3 * i]
              - lowest[0];
      if (box[cell] == 0) {
        box[cell] = i + 1;
        size++;
      } else if (i < count) {
        return -1;
      }
    }
    return size;
  }

  private int collect(int[] box, int line, int first) {
    long key =
        (lowest[2] + line / extent[1] + BIAS) * step(2)
            + (lowest[1] + line % extent[1] + BIAS) * step(1)
            + lowest[0]
            + BIAS;
    int next = first;
    for (int i = 0; i < extent[0]; i++) {
      int entry = box[line * extent[0] + i] - 1;
      if (entry >= 0) {
        keys[next] = key + i;
        places[entry] = next++;
      }
    }
    return next;
  }

  /** What one reciprocal lattice vector along an axis adds to a key. */
  public static long step(int axis) {
    return 1L << (BITS * axis);
  }

  public int size() {
    return keys.length;
  }

  /** For each wave, the place among others of the wave whose key is larger by a shift, or −1. */
  public int[] placesIn(PlaneWaves others, long shift) {
    int[] found = new int[keys.length];
    int j = 0;
    for (int i = 0; i < keys.length; i++) {
      while (j < others.keys.length && others.keys[j] < keys[i] + shift) {
        j++;
      }
      found[i] = j < others.keys.length && others.keys[j] == keys[i] + shift ? j : -1;
    }
    return found;
  }

  int miller(int wave, int axis) {
    return (int) (keys[wave] >> (BITS * axis) & ((1 << BITS) - 1)) - BIAS;
  }

  int[] places() {
    return places;
  }

  int lowest(int axis) {
    return lowest[axis];
  }

  int extent(int axis) {
    return extent[axis];
  }
}
