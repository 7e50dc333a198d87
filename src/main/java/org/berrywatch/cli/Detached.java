package org.berrywatch.cli;

import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.berrywatch.report.PlainText;
import org.berrywatch.settings.Configuration;
import org.berrywatch.store.DaemonLock;

/**
 * Starts the daemon in a process that outlives the terminal, and waits until it is watching or has
 * failed.
 */
final class Detached {
  static final String OPTION = "--detached";

  private static final String GREETING = "berrywatch is watching";

  private Detached() {}

  /** The line by which the daemon says that it has started. */
  static String greeting(Configuration configuration) {
    return PlainText.line(
        "%s (%s). Its results are in %s. See 'berrywatch status', and end it with 'berrywatch stop'."
            .formatted(GREETING, DaemonLock.Holder.self(), configuration.results()));
  }

  static int start(List<String> arguments, PrintWriter out, PrintWriter err) throws IOException {
    var command =
        new ArrayList<>(
            List.of(
                "/bin/sh",
                "-c",
                "if command -v setsid >/dev/null; then exec setsid nohup \"$@\"; else exec nohup"
                    + " \"$@\"; fi",
                "sh",
                Configuration.installation().toAbsolutePath().resolve("bin/berrywatch").toString(),
                "watch",
                OPTION));
    command.addAll(arguments.subList(1, arguments.size()));
    Process daemon =
        new ProcessBuilder(command)
            .redirectInput(new File("/dev/null"))
            .redirectErrorStream(true)
            .start();
    try (BufferedReader said = daemon.inputReader(StandardCharsets.UTF_8)) {
      for (String line = said.readLine(); line != null; line = said.readLine()) {
        (line.startsWith(GREETING) ? out : err).println(line);
        if (line.startsWith(GREETING)) {
          return 0;
        }
      }
    }
    return Math.max(Main.INTERNAL_ERROR, daemon.onExit().join().exitValue());
  }
}
