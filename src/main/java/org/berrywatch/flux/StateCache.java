package org.berrywatch.flux;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Objects;

/**
 * A bounded cache for a sequence of requests that is known beforehand. States leave after their
 * last use, and when the cache is full the ones that are needed latest go (Bélády's rule), which
 * reads the fewest.
 */
final class StateCache {
  /** Reads the states with a key into a room. */
  interface Loader {
    NodeStates load(int key, int room);
  }

  private static final int NEVER = Integer.MAX_VALUE;

  private static final class Entry {
    private final int key;
    private final NodeStates states;
    private int nextUse;

    Entry(int key, NodeStates states) {
      this.key = key;
      this.states = states;
    }
  }

  private final int[] requests;
  private final int[] nextUse;
  private final int capacity;
  private final Loader loader;
  private final List<Entry> rooms = new ArrayList<>();
  private int position;
  private int latest = -1;

  StateCache(int[] requests, int capacity, Loader loader) {
    this.requests = requests;
    this.capacity = capacity;
    this.loader = loader;
    nextUse = new int[requests.length];
    var seen = new HashMap<Integer, Integer>();
    for (int i = requests.length - 1; i >= 0; i--) {
      nextUse[i] = Objects.requireNonNullElse(seen.put(requests[i], i), NEVER);
    }
  }

  /** The states of the next request. Those of the request before it stay valid. */
  NodeStates next() {
    int key = requests[position];
    int room = -1;
    int victim = -1;
    for (int i = 0; i < rooms.size() && room < 0; i++) {
      if (rooms.get(i).key == key) {
        room = i;
      } else if (i != latest && (victim < 0 || rooms.get(i).nextUse > rooms.get(victim).nextUse)) {
        victim = i;
      }
    }
    if (room < 0 && rooms.size() < capacity && (victim < 0 || rooms.get(victim).nextUse != NEVER)) {
      room = rooms.size();
      rooms.add(new Entry(key, loader.load(key, room)));
    } else if (room < 0) {
      room = victim;
      rooms.set(room, new Entry(key, loader.load(key, room)));
    }
    latest = room;
    rooms.get(room).nextUse = nextUse[position++];
    return rooms.get(room).states;
  }
}
