package org.berrywatch.flux;

import java.util.ArrayList;

/** Threads that each take one contiguous share of a range. The caller is the first of them. */
record Team(int size) {
  /** The work of one member. */
  interface Share {
    void work(int member, int first, int end);
  }

  void share(int count, Share share) {
    int members = Math.max(1, Math.min(size, count));
    Throwable[] failures = new Throwable[members];
    var others = new ArrayList<Thread>();
    for (int i = members - 1; i >= 0; i--) {
      int member = i;
      Runnable job =
          () -> {
            try {
              share.work(
                  member,
                  (int) ((long) count * member / members),
                  (int) ((long) count * (member + 1) / members));
            } catch (RuntimeException | Error e) {
              failures[member] = e;
            }
          };
      if (member == 0) {
        job.run();
      } else {
        others.add(new Thread(job, "flux-" + member));
        others.get(others.size() - 1).start();
      }
    }
    try {
      for (Thread other : others) {
        other.join();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("the computation was interrupted", e);
    }
    for (Throwable failure : failures) {
      if (failure instanceof RuntimeException e) {
        throw e;
      } else if (failure instanceof Error e) {
        throw e;
      }
    }
  }
}
