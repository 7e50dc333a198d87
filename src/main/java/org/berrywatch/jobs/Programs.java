package org.berrywatch.jobs;

import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.concurrent.BasicThreadFactory;
import org.berrywatch.io.Quantities;

/** Starts other programs, with an environment that holds no secret and never through a shell. */
public record Programs(Map<String, String> environment) {
  private static final Duration TIMEOUT = Duration.ofSeconds(60);

  /** A pipe cannot be read with a time limit, so another thread reads while the caller waits. */
  private static final ExecutorService PIPES =
      Executors.newCachedThreadPool(BasicThreadFactory.builder().daemon(true).build());

  /** A program ran to its end, and gave an exit code other than 0. */
  public static final class Failure extends IOException {
    private static final long serialVersionUID = 1;

    private final int exitCode;
    private final String lastWords;

    private Failure(String program, int exitCode, String lastWords) {
      super(program + " failed: " + lastWords);
      this.exitCode = exitCode;
      this.lastWords = lastWords;
    }

    public int exitCode() {
      return exitCode;
    }

    /** Whether it printed this. Paths are left out, since a user's folder can have any name. */
    boolean says(String regex) {
      return lastWords.replaceAll("(?<!\\w)/\\S+", "").matches("(?is).*(" + regex + ").*");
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

  /**
   * Runs a short command to its end and returns what it printed.
   *
   * @throws Failure with its last words, if it fails
   * @throws InterruptedIOException if it takes over a minute, or this thread is interrupted
   */
  public String run(List<String> command, byte... input) throws IOException {
    return run(builder(command), command.get(0), input);
  }

  /**
   * Runs a command that submits a job from a folder. It returns nothing if the command or the
   * scheduler behind it gave no answer, since the job may then exist all the same.
   */
  String submit(Path folder, List<String> command, byte... input) throws IOException {
    try {
      return run(builder(command).directory(folder.toFile()), command.get(0), input);
    } catch (InterruptedIOException e) {
      return "";
    } catch (Failure e) {
      // Only its words tell that sbatch, say, has lost touch with its server.
      if (e.says("timed out|did not answer|was interrupted")) {
        return "";
      }
      throw e;
    }
  }

  /** Runs a command that asks a scheduler about its jobs. */
  String query(List<String> command) throws SchedulerUnavailable {
    try {
      return run(command);
    } catch (IOException e) {
      throw new SchedulerUnavailable(e);
    }
  }

  private static String run(ProcessBuilder builder, String name, byte[] input) throws IOException {
    Process process = builder.redirectErrorStream(true).start();
    try {
      String output =
          PIPES.submit(() -> talk(process, input)).get(TIMEOUT.toSeconds(), TimeUnit.SECONDS);
      if (!process.waitFor(TIMEOUT.toSeconds(), TimeUnit.SECONDS)) {
        throw new TimeoutException();
      } else if (process.exitValue() != 0) {
        throw new Failure(name, process.exitValue(), StringUtils.right(output.strip(), 300));
      }
      return output;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException(name + " was interrupted");
    } catch (ExecutionException | TimeoutException e) {
      throw new InterruptedIOException(
          name + " did not answer within " + Quantities.spoken(TIMEOUT));
    } finally {
      kill(process);
    }
  }

  private static String talk(Process process, byte[] input) throws IOException {
    String refusal = "";
    try (OutputStream in = process.getOutputStream()) {
      in.write(input);
    } catch (IOException e) {
      refusal = "it did not read its input. ";
    }
    try (InputStream out = process.getInputStream()) {
      return refusal + new String(out.readNBytes(64 << 20), StandardCharsets.UTF_8);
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
