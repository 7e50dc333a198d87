package org.berrywatch.jobs;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.Map;
import org.berrywatch.settings.Settings;

/**
 * Starts scripts that outlive berrywatch, and follows them: computations, remedies and campaigns'
 * runs.
 */
public interface Scheduler {
  /** The environment is what the scheduler's commands get, and so what a job may inherit. */
  static Scheduler of(
      Settings.ExecutorKind kind, Settings settings, Map<String, String> environment) {
    var programs = new Programs(environment);
    return switch (kind) {
      case LOCAL -> new LocalScheduler(programs);
      case SLURM -> new Slurm(programs, settings.slurm());
      case COMMANDS -> new CommandScheduler(programs, settings.commands());
    };
  }

  /**
   * Submits a script that starts in its own folder. If the scheduler gave no answer the job may
   * exist, and the ticket has no id.
   *
   * @throws IOException if the job was refused
   */
  Ticket submit(String name, Path script, Needs needs) throws IOException;

  /**
   * The state of each job that the scheduler knows.
   *
   * @throws IOException if it does not answer, and its jobs then count as alive
   */
  Map<Ticket, JobState> states(Collection<Ticket> jobs) throws IOException;

  void cancel(Ticket job) throws IOException;

  /**
   * Whether a refusal will pass by itself. These are the words in which Slurm, PBS, LSF and Grid
   * Engine say that the user has too many jobs, or that they are down.
   */
  static boolean willPass(IOException refusal) {
    String notNow =
        "MaxSubmit|would exceed|maximum number of jobs|too many jobs|job limit|temporarily"
            + "|threshold reached|jobs are allowed|unable to contact|cannot connect";
    // At a login node's limit on processes, the command cannot even be started.
    return refusal instanceof Programs.Failure command
        ? command.says(notNow)
        : String.valueOf(refusal.getMessage()).endsWith("Resource temporarily unavailable");
  }

  /** What a job asks for. Only Slurm can be told; others go by their commands and the script. */
  sealed interface Needs {
    /** Whatever the script's own directives say. */
    record AsScripted() implements Needs {}

    /** The same, but with this time limit. */
    record Longer(Duration time) implements Needs {}

    /** One of berrywatch's own computations. Its memory is in bytes. */
    record Computation(int threads, long memory, Duration time, String log) implements Needs {}
  }
}
