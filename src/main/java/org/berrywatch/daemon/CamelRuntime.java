package org.berrywatch.daemon;

import io.quarkus.arc.Arc;
import io.quarkus.runtime.Quarkus;
import io.quarkus.runtime.QuarkusApplication;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.apache.camel.CamelContext;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.berrywatch.settings.Configuration;

/** Boots Quarkus and Camel, once in a process, and runs a task in them. */
public final class CamelRuntime implements QuarkusApplication {
  /** Work that needs the routes; it returns an exit code. */
  public interface Task {
    int run(Routing routing) throws IOException;
  }

  /** Quarkus makes the instance itself, so the task reaches it through here. */
  private static final AtomicReference<Consumer<CamelContext>> TASK = new AtomicReference<>();

  /**
   * Runs the task, and throws what it throws.
   *
   * @param log the file that is written beside the console, and rotated
   */
  public static int run(Configuration configuration, Optional<Path> log, Task task)
      throws IOException {
    log.ifPresent(
        file -> {
          System.setProperty("quarkus.log.file.enabled", "true");
          System.setProperty("quarkus.log.file.path", file.toString().replace("$", "$$"));
        });
    // Quarkus would read the .env and config/application.properties of the working folder, which
    // are other programs'.
    System.setProperty(
        "user.dir", Configuration.installation().toAbsolutePath().resolve("lib").toString());
    var outcome = new CompletableFuture<Integer>();
    TASK.set(
        camel -> {
          try {
            outcome.complete(task.run(new Routing(camel, configuration, Clock.systemUTC())));
          } catch (IOException | RuntimeException e) {
            outcome.completeExceptionally(e);
          }
        });
    Quarkus.run(
        CamelRuntime.class,
        (code, failure) ->
            outcome.completeExceptionally(
                new IllegalStateException("Quarkus stopped with code " + code, failure)));
    try {
      return outcome.join();
    } catch (CompletionException e) {
      throw ExceptionUtils.asRuntimeException(e.getCause());
    }
  }

  @Override
  public int run(String... args) {
    Objects.requireNonNull(TASK.get())
        .accept(Objects.requireNonNull(Arc.container()).instance(CamelContext.class).get());
    return 0;
  }
}
