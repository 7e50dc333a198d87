package org.berrywatch.watch.work;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.berrywatch.discovery.FileState;
import org.berrywatch.report.PlainText;
import org.berrywatch.store.DaemonLock;
import org.berrywatch.store.Requests;
import org.berrywatch.store.Requests.Action;
import org.berrywatch.store.Requests.Request;
import org.berrywatch.watch.scan.WatchedChains;
import org.berrywatch.watch.state.ChainState;
import org.berrywatch.watch.state.DaemonContext;
import org.berrywatch.watch.state.StateStore;
import org.berrywatch.watch.state.WatchedChain;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Carries out retry, forget and stop. */
public record RequestHandler(
    DaemonContext context, StateStore store, Results results, WatchedChains chains, JobQueue jobs) {

  private static final Logger LOG = LoggerFactory.getLogger(RequestHandler.class);

  public void serve() throws IOException {
    var requests = new Requests(context.configuration().results());
    for (Map.Entry<Path, Request> entry : requests.pending().entrySet()) {
      Request request = entry.getValue();
      if (needsOtherCall(request)) {
        continue;
      }
      LOG.info(
          "Asked to {} {}",
          request.action().name().toLowerCase(Locale.ROOT).replace('_', ' '),
          PlainText.line(request.subject()));
      // No chain's name starts with a slash.
      if (request.action() == Action.FORGET && request.subject().startsWith("/")) {
        store.others().retire(Path.of(request.subject()));
      }
      for (String key : keys(request)) {
        if (request.action() == Action.FORGET) {
          forget(key);
        } else {
          retry(key);
        }
      }
      requests.remove(entry.getKey());
      // A request that an earlier daemon never saw must not stop this one.
      if (request.action() == Action.STOP
          && request.subject().equals(DaemonLock.Holder.self().toString())) {
        context.stop().run();
      }
    }
  }

  /**
   * A chain is forgotten until its files change, so they must be known, and only its own call looks
   * at them.
   */
  private boolean needsOtherCall(Request request) {
    return request.action() == Action.FORGET
        && store.others().rows().stream().anyMatch(row -> row.chain().equals(request.subject()))
        && keys(request).stream()
            .map(store::get)
            .allMatch(state -> store.others().have(state) && state.judged() == null);
  }

  private List<String> keys(Request request) {
    return store.all().keySet().stream().filter(key -> concerns(request, store.get(key))).toList();
  }

  private static boolean concerns(Request request, ChainState state) {
    return switch (request.action()) {
      case RETRY, FORGET -> state.name().equals(request.subject());
      case RETRY_ALL -> !state.isIn(ChainState.Phase.LEFT_OUT, ChainState.Phase.PURGED);
      case STOP -> false;
    };
  }

  /** With no digest of its content, the result is written and sent even if it is the same. */
  private void retry(String key) {
    ChainState state = store.get(key);
    ChainState.Published last = state.verdict();
    if (chains.find(key).isPresent() || store.others().have(state)) {
      var kept = last == null ? null : new ChainState.Published("", last.inputs(), last.summary());
      store.save(key, state.reopened(kept));
      chains.find(key).ifPresent(WatchedChain::hurry);
    }
  }

  private void forget(String key) {
    String reason = "It was dropped with 'berrywatch forget'.";
    WatchedChain chain = chains.find(key).orElse(null);
    FileState judged = store.get(key).judged();
    jobs.cancel(key);
    if (chain != null) {
      results.hide(key, chains.look(chain).files(), reason);
    } else if (judged != null && store.others().have(store.get(key))) {
      results.hide(key, judged, reason);
    } else {
      store.alerts().end(key, store.get(key), reason);
      store.remove(key);
    }
  }
}
