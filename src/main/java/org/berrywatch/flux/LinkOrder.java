package org.berrywatch.flux;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Orders links so that a small cache of states has to read few of them twice.
 *
 * <p>The states are the nodes of a graph, and the links its edges. A cache is played through: the
 * state that is read next is the one with the most links to those in the cache, and the state that
 * gives way is the one with the fewest links left. Ties go by the given order, which keeps the work
 * on one front.
 */
final class LinkOrder {
  /**
   * A cache that is larger than this gains little from a better order, and would be slow to play
   * through.
   */
  private static final int MAX_STATES = 48;

  private static final class State {
    private final int rank;

    /** Its links that are still to come, by their numbers, each with the state at its other end. */
    private final Map<Integer, State> links = new LinkedHashMap<>();

    private int linksToCache;

    State(int rank) {
      this.rank = rank;
    }

    boolean isBetterThan(State other) {
      if (linksToCache != other.linksToCache) {
        return linksToCache > other.linksToCache;
      }
      return links.size() != other.links.size()
          ? links.size() < other.links.size()
          : rank < other.rank;
    }
  }

  private final List<State> states = new ArrayList<>();
  private final List<State> cache = new ArrayList<>();
  private final List<Integer> order = new ArrayList<>();

  private LinkOrder(int[] ends) {
    var byKey = new HashMap<Integer, State>();
    State[] pair = new State[2];
    for (int i = 0; i < ends.length; i++) {
      if (byKey.putIfAbsent(ends[i], new State(i)) == null) {
        states.add(byKey.get(ends[i]));
      }
      pair[i % 2] = byKey.get(ends[i]);
      if (i % 2 == 1) {
        pair[0].links.put(i / 2, pair[1]);
        pair[1].links.put(i / 2, pair[0]);
      }
    }
  }

  /** The links' numbers in a good order. {@code ends} has the keys of each link's two states. */
  static List<Integer> of(int[] ends, int capacity) {
    if (capacity > MAX_STATES) {
      return IntStream.range(0, ends.length / 2).boxed().toList();
    }
    var play = new LinkOrder(ends);
    for (State unfinished : play.states) {
      while (!unfinished.links.isEmpty()) {
        play.read(play.best(unfinished), capacity);
      }
    }
    return play.order;
  }

  private State best(State otherwise) {
    State best = otherwise;
    for (State cached : cache) {
      for (State linked : cached.links.values()) {
        best = linked.isBetterThan(best) ? linked : best;
      }
    }
    return best;
  }

  private void read(State state, int capacity) {
    if (cache.size() >= capacity) {
      State leaving = cache.get(0);
      for (State cached : cache) {
        leaving = worth(cached, state) < worth(leaving, state) ? cached : leaving;
      }
      cache.remove(leaving);
      for (State linked : leaving.links.values()) {
        linked.linksToCache--;
      }
    }
    cache.add(state);
    for (Map.Entry<Integer, State> link : new LinkedHashMap<>(state.links).entrySet()) {
      if (cache.contains(link.getValue())) {
        order.add(link.getKey());
        state.links.remove(link.getKey());
        link.getValue().links.remove(link.getKey());
      } else {
        link.getValue().linksToCache++;
      }
    }
    state.linksToCache = 0;
  }

  /** A state that the coming one is linked to must stay if any other can go. */
  private int worth(State cached, State coming) {
    return cached.links.size() + (coming.links.containsValue(cached) ? states.size() : 0);
  }
}
