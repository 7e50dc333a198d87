package org.berrywatch.jobs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.berrywatch.io.FileStamp;
import org.berrywatch.io.Fingerprint;
import org.berrywatch.io.TypedText;

/** Submits the user's job script once in each folder of a remedy. */
public record DftSubmitter(Slurm slurm, Path template) {
  private static final String PREFIX = "berrywatch-dft-";
  private static final String MARK = ".submitted";

  /** Submits those that have not been, as far as the limit on jobs in flight allows. */
  public void submit(List<Path> runs) throws IOException {
    List<Path> open = runs.stream().filter(run -> Files.notExists(run.resolve(MARK))).toList();
    if (open.isEmpty()) {
      return;
    }
    Map<String, String> queue = slurm.queue();
    long room =
        slurm.settings().jobs()
            - queue.entrySet().stream()
                .filter(job -> job.getKey().startsWith(PREFIX) && !Slurm.hasEnded(job.getValue()))
                .count();
    for (Path run : open) {
      Path script = run.resolve("job.sh");
      // A daemon that was killed after sbatch and before the mark left a job in the queue, or its
      // output.
      boolean sent =
          Files.exists(script)
              && (queue.containsKey(name(script))
                  || Files.getLastModifiedTime(run).compareTo(Files.getLastModifiedTime(script))
                      > 0);
      if (!sent && room-- > 0) {
        Files.writeString(
            script,
            TypedText.read(template).replace("{{folder}}", Programs.quoted(run.toString())));
        slurm.submit(name(script), script, List.of());
        sent = true;
      }
      if (sent) {
        Files.writeString(run.resolve(MARK), name(script) + "\n");
      }
    }
  }

  private static String name(Path script) {
    return PREFIX + new Fingerprint().add(FileStamp.of(script).toString()).hex();
  }
}
