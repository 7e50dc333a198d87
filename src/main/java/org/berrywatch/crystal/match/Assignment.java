package org.berrywatch.crystal.match;

import java.util.Arrays;

/** The assignment problem, solved by shortest augmenting paths in O(n³). */
final class Assignment {
  private Assignment() {}

  /** The row given to each column so that the total cost is least. */
  static int[] solve(double[][] cost) {
    int n = cost.length;
    double[] rowPrice = new double[n];
    double[] columnPrice = new double[n + 1];
    int[] owner = new int[n + 1];
    int[] cameFrom = new int[n];
    Arrays.fill(owner, -1);
    for (int row = 0; row < n; row++) {
      double[] slack = new double[n];
      Arrays.fill(slack, Double.POSITIVE_INFINITY);
      boolean[] reached = new boolean[n + 1];
      // Column n is the root of the search tree.
      int column = n;
      owner[n] = row;
      while (owner[column] >= 0) {
        reached[column] = true;
        int next = -1;
        for (int j = 0; j < n; j++) {
          if (!reached[j]) {
            double reduced = cost[owner[column]][j] - rowPrice[owner[column]] - columnPrice[j];
            if (reduced < slack[j]) {
              slack[j] = reduced;
              cameFrom[j] = column;
            }
            next = next < 0 || slack[j] < slack[next] ? j : next;
          }
        }
        double step = slack[next];
        for (int j = 0; j <= n; j++) {
          if (reached[j]) {
            rowPrice[owner[j]] += step;
            columnPrice[j] -= step;
          } else {
            slack[j] -= step;
          }
        }
        column = next;
      }
      for (; column != n; column = cameFrom[column]) {
        owner[column] = owner[cameFrom[column]];
      }
    }
    return Arrays.copyOf(owner, n);
  }
}
