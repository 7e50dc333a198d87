package org.berrywatch.daemon;

import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.apache.camel.Message;
import org.apache.camel.NamedNode;
import org.apache.camel.Processor;
import org.apache.camel.Route;
import org.apache.camel.spi.Policy;

/**
 * Lets one thread at a time run the pipeline. Its beans have no locks of their own, and a user's
 * route may call direct:poll or direct:work from any thread.
 */
final class PipelineLock implements Policy {
  /** It is fair, so that a route that calls without pause cannot keep the daemon's own tick out. */
  private final ReentrantLock lock = new ReentrantLock(true);

  private volatile boolean ended;

  @Override
  public void beforeWrap(Route route, NamedNode definition) {}

  @Override
  public Processor wrap(Route route, Processor steps) {
    return exchange -> {
      // The steps pass their own values along in the body, and the caller may still need its own.
      Message own = exchange.getMessage().copy();
      lock.lock();
      try {
        if (!ended || lock.getHoldCount() > 1) {
          steps.process(exchange);
        }
      } finally {
        exchange.getMessage().setBody(own.getBody());
        lock.unlock();
      }
    };
  }

  /** Asks the beans something while holding the lock. */
  <T> T ask(Supplier<T> question) {
    lock.lock();
    try {
      return question.get();
    } finally {
      lock.unlock();
    }
  }

  void run(Runnable step) {
    lock.lock();
    try {
      step.run();
    } finally {
      lock.unlock();
    }
  }

  /** From now on a call of a route does nothing. A call that has begun goes on to its end. */
  void end() {
    ended = true;
  }
}
