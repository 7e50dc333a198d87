package org.berrywatch.cli;

import java.io.IOException;
import java.time.Clock;
import java.util.Optional;
import org.berrywatch.io.Host;
import org.berrywatch.store.DaemonLock;
import org.berrywatch.store.Requests;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "stop",
    description = "Stop the daemon, on this node or another.",
    sortOptions = false)
final class StopCommand extends BaseCommand {
  @Mixin private ResultsOptions results = new ResultsOptions();

  @Override
  public Integer call() throws IOException {
    DaemonLock.Holder daemon = results.daemon().orElse(null);
    if (daemon == null) {
      say("No daemon is running for " + results.folder() + ".");
      return 0;
    }
    // A signal also stops a daemon whose scan hangs.
    Optional<ProcessHandle> here =
        daemon.host().equals(Host.name()) ? ProcessHandle.of(daemon.pid()) : Optional.empty();
    if (here.isEmpty() || !here.get().destroy()) {
      new Requests(results.folder())
          .add(
              new Requests.Request(Requests.Action.STOP, daemon.toString()),
              Clock.systemUTC().instant());
    }
    if (!ResultsOptions.await(
        () ->
            !results.daemon().equals(Optional.of(daemon))
                && here.flatMap(process -> process.info().command()).isEmpty())) {
      throw new IOException(
          "the daemon (%s) has not stopped yet. It will at its next poll, or kill it on that host."
              .formatted(daemon));
    }
    out().println("The daemon (" + daemon + ") has stopped.");
    return 0;
  }
}
