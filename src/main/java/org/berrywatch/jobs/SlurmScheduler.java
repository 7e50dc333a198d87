package org.berrywatch.jobs;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Slurm as a scheduler. */
public record SlurmScheduler(Slurm slurm) implements Scheduler {
  @Override
  public Ticket submit(String name, Path script, Needs needs) throws IOException {
    var options = new ArrayList<String>();
    if (needs instanceof Needs.Computation computation) {
      options.addAll(
          slurm.options(computation.threads(), computation.memory(), computation.time()));
      options.add("--output=" + computation.log());
    } else if (needs instanceof Needs.Longer longer) {
      options.add("--time=" + longer.time().plusSeconds(59).toMinutes());
    }
    Slurm.Handle job = slurm.submit(name, script, options);
    return new Ticket(job.name(), job.id(), job.cluster());
  }

  @Override
  public Map<Ticket, JobState> states(Collection<Ticket> jobs) throws IOException {
    var states = new HashMap<Ticket, JobState>();
    slurm
        .states(
            jobs.stream()
                .map(job -> new Slurm.Handle(job.name(), job.id(), job.cluster()))
                .toList())
        .forEach(
            (job, word) ->
                states.put(
                    new Ticket(job.name(), job.id(), job.cluster()),
                    new JobState(kind(word), word)));
    return states;
  }

  private static JobState.Kind kind(String word) {
    return switch (word) {
      case "COMPLETED" -> JobState.Kind.EXITED;
      case "FAILED" -> JobState.Kind.FAILED;
      case "TIMEOUT" -> JobState.Kind.OUT_OF_TIME;
      case "OUT_OF_MEMORY" -> JobState.Kind.OUT_OF_MEMORY;
      case "CANCELLED", "DEADLINE" -> JobState.Kind.CANCELLED;
      default -> Slurm.hasEnded(word) ? JobState.Kind.LOST : JobState.Kind.ALIVE;
    };
  }

  @Override
  public void cancel(Ticket job) throws IOException {
    var command =
        new ArrayList<>(List.of("scancel", job.id().isEmpty() ? "--name=" + job.name() : job.id()));
    if (!job.cluster().isEmpty()) {
      command.add("--clusters=" + job.cluster());
    }
    slurm.programs().run(command);
  }
}
