package org.berrywatch.watch.work;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.berrywatch.discovery.FileState;
import org.berrywatch.report.PlainText;
import org.berrywatch.store.DaemonLock;
import org.berrywatch.store.Requests;
import org.berrywatch.watch.scan.ChainCatalog;
import org.berrywatch.watch.state.ChainAlerts;
import org.berrywatch.watch.state.ChainState;
import org.berrywatch.watch.state.DaemonContext;
import org.berrywatch.watch.state.StateStore;
import org.berrywatch.watch.state.WatchedChain;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Carries out retry, forget and stop. */
public record RequestHandler(
    DaemonContext session,
    Requests requests,
    StateStore ledger,
    ChainAlerts alerts,
    Results results,
    ChainCatalog catalog,
    JobQueue jobs) {
  private static final Logger LOG = LoggerFactory.getLogger(RequestHandler.class);

  public void serve() throws IOException {
    for (Map.Entry<Path, Requests.Request> entry : requests.pending().entrySet()) {
      Requests.Request request = entry.getValue();
      if (needsOtherCall(request)) {
        continue;
      }
      LOG.info(
          "Asked to {} {}",
          request.action().name().toLowerCase(Locale.ROOT).replace('_', ' '),
          PlainText.line(request.subject()));
      // No chain's name starts with a slash.
      if (request.action() == Requests.Action.FORGET && request.subject().startsWith("/")) {
        ledger.others().retire(Path.of(request.subject()));
      }
      for (String key : keys(request)) {
        if (request.action() == Requests.Action.FORGET) {
          forget(key);
        } else {
          retry(key);
        }
      }
      requests.remove(entry.getKey());
      // A request that an earlier daemon never saw must not stop this one.
      if (request.action() == Requests.Action.STOP
          && request.subject().equals(DaemonLock.Holder.self().toString())) {
        session.stop().run();
      }
    }
  }

  /**
   * A chain is forgotten until its files change, so they must be known, and only its own call looks
   * at them.
   */
  private boolean needsOtherCall(Requests.Request request) {
    return request.action() == Requests.Action.FORGET
        && ledger.others().rows().stream().anyMatch(row -> row.chain().equals(request.subject()))
        && keys(request).stream()
            .map(ledger::get)
            .allMatch(state -> ledger.others().have(state) && state.judged() == null);
  }

  private List<String> keys(Requests.Request request) {
    return ledger.all().keySet().stream()
        .filter(
            key ->
                switch (request.action()) {
                  case RETRY, FORGET -> ledger.get(key).name().equals(request.subject());
                  case RETRY_ALL ->
                      !Set.of(ChainState.Phase.LEFT_OUT, ChainState.Phase.PURGED)
                          .contains(ledger.get(key).phase());
                  case STOP -> false;
                })
        .toList();
  }

  /** With no digest of its content, the result is written and sent even if it is the same. */
  private void retry(String key) {
    ChainState state = ledger.get(key);
    ChainState.Published last = state.verdict();
    if (catalog.find(key).isPresent() || ledger.others().have(state)) {
      ledger.store(
          key,
          state.reopened(
              last == null ? null : new ChainState.Published("", last.inputs(), last.summary())));
      catalog.find(key).ifPresent(WatchedChain::hurry);
    }
  }

  private void forget(String key) {
    String reason = "It was dropped with 'berrywatch forget'.";
    WatchedChain chain = catalog.find(key).orElse(null);
    FileState judged = ledger.get(key).judged();
    jobs.cancel(key);
    if (chain != null) {
      results.hide(key, catalog.look(chain).files(), reason);
    } else if (judged != null && ledger.others().have(ledger.get(key))) {
      results.hide(key, judged, reason);
    } else {
      alerts.end(key, ledger.get(key), reason);
      ledger.remove(key);
    }
  }
}
