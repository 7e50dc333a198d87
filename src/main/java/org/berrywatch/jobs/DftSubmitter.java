package org.berrywatch.jobs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import org.berrywatch.io.FileStamp;
import org.berrywatch.io.Fingerprint;
import org.berrywatch.io.TypedText;

/** Submits the user's job script once in each folder of a remedy. */
public record DftSubmitter(Slurm slurm, Path template) {
  private static final String PREFIX = "berrywatch-dft-";
  private static final String MARK = ".submitted";
  private static final String SIGNATURE = "\n# Written by berrywatch from remedy.template: ";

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
        writeScript(script, run);
        slurm.submit(name(script), script, List.of());
        sent = true;
      }
      if (sent) {
        Files.writeString(run.resolve(MARK), name(script) + "\n", StandardOpenOption.CREATE_NEW);
      }
    }
  }

  /**
   * The last line holds a checksum of the rest, so a script that the user wrote or edited is left
   * as it is.
   */
  private void writeScript(Path script, Path run) throws IOException {
    if (Files.exists(script, LinkOption.NOFOLLOW_LINKS)) {
      String old = TypedText.read(script);
      if (Files.isSymbolicLink(script)
          || !old.equals(signed(old.substring(0, Math.max(0, old.lastIndexOf(SIGNATURE)))))) {
        return;
      }
    }
    Files.writeString(
        script,
        signed(TypedText.read(template).replace("{{folder}}", Programs.quoted(run.toString()))));
  }

  private static String signed(String text) {
    return text + SIGNATURE + new Fingerprint().add(text).hex() + "\n";
  }

  private static String name(Path script) {
    return PREFIX + new Fingerprint().add(FileStamp.of(script).digestText()).hex();
  }
}
