package org.berrywatch.jobs;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.berrywatch.io.Quantities;

/** Starts other programs, with an environment that holds no secret and never through a shell. */
public record Programs(Map<String, String> environment) {
  private static final Duration TIMEOUT = Duration.ofSeconds(60);

  /** A program that ran to its end, and gave an exit code other than 0. */
  public static final class Failure extends IOException {
    private static final long serialVersionUID = 1;

    private final int exitCode;

    Failure(String message, int exitCode) {
      super(message);
      this.exitCode = exitCode;
    }

    public int exitCode() {
      return exitCode;
    }
  }

  ProcessBuilder builder(List<String> command) {
    var resolved = new ArrayList<>(command);
    // Java would search its own PATH, and not the one that the child gets.
    Arrays.stream(environment.getOrDefault("PATH", "").split(":", -1))
        .filter(folder -> !folder.isEmpty())
        .map(folder -> Path.of(folder).resolve(command.get(0)))
        .filter(Files::isExecutable)
        .findFirst()
        .ifPresent(program -> resolved.set(0, program.toString()));
    var builder = new ProcessBuilder(resolved);
    // The folder in which the daemon was started may have been deleted since.
    Path start = Path.of("").toAbsolutePath();
    builder.directory((Files.isDirectory(start) ? start : Path.of("/")).toFile());
    builder.environment().clear();
    builder.environment().putAll(environment);
    return builder;
  }

  public String run(List<String> command) throws IOException {
    return run(command, new byte[0]);
  }

  /**
   * Runs a short command to its end and returns what it printed.
   *
   * @throws IOException with its last words, if it fails or takes over a minute
   */
  public String run(List<String> command, byte[] input) throws IOException {
    return run(builder(command), command, input);
  }

  /** The same, started in a folder. */
  public String runIn(Path folder, List<String> command, byte... input) throws IOException {
    return run(builder(command).directory(folder.toFile()), command, input);
  }

  /** Whether a command that failed may still have done its work. */
  public static boolean wasUnanswered(IOException failure) {
    return String.valueOf(failure.getMessage())
        .matches("(?is).*(timed out|did not answer|was interrupted).*");
  }

  private static String run(ProcessBuilder builder, List<String> command, byte[] input)
      throws IOException {
    Process process = builder.redirectErrorStream(true).start();
    CompletableFuture<String> printed =
        CompletableFuture.supplyAsync(
            () -> talk(process, input),
            job -> {
              var thread = new Thread(job, command.get(0));
              thread.setDaemon(true);
              thread.start();
            });
    try {
      String output = printed.get(TIMEOUT.toSeconds(), TimeUnit.SECONDS);
      if (!process.waitFor(TIMEOUT.toSeconds(), TimeUnit.SECONDS)) {
        throw new TimeoutException();
      }
      if (process.exitValue() != 0) {
        throw new Failure(
            command.get(0)
                + " failed: "
                + output.strip().substring(Math.max(0, output.strip().length() - 300)),
            process.exitValue());
      }
      return output;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IOException(command.get(0) + " was interrupted");
    } catch (ExecutionException | TimeoutException e) {
      throw new IOException(
          command.get(0) + " did not answer within " + Quantities.spoken(TIMEOUT));
    } finally {
      kill(process);
    }
  }

  private static String talk(Process process, byte[] input) {
    String refusal = "";
    try (OutputStream in = process.getOutputStream()) {
      in.write(input);
    } catch (IOException e) {
      refusal = "it did not read its input. ";
    }
    try (InputStream out = process.getInputStream()) {
      return refusal + new String(out.readNBytes(64 << 20), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static void kill(Process process) {
    if (process.isAlive()) {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
    }
  }

  /** Text as one word of a shell script. */
  public static String quoted(String word) {
    return "'" + word.replace("'", "'\\''") + "'";
  }
}
