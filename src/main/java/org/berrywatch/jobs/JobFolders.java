package org.berrywatch.jobs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.io.Json;
import org.berrywatch.io.Listing;
import org.berrywatch.io.OwnFile;

/**
 * The folders in which computations keep their files, one for each job.
 *
 * <p>The parent may be a folder of the user's that happens to be called "jobs". So a job's folder
 * is recognised by its name and by the description of the chain in it, and only the files that a
 * job makes are deleted from it.
 */
public record JobFolders(Path parent) {
  private static final String CHAIN = "chain.json";
  private static final Pattern TOKEN =
      Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");
  private static final OwnFile CHAIN_FILE =
      OwnFile.beginningWith("\\{\"folder\":\".*\",\"group\":\".*\",\"fixed\":\\[");

  /** The description is last, so that a removal that is cut short can be repeated. */
  private static final List<String> FILES =
      List.of(
          "result.json",
          "stderr",
          "job.sh",
          "slurm.out",
          "slurm-id",
          "exit",
          "exit.part",
          "missed",
          CHAIN);

  public Path of(String token) {
    return parent.resolve(token);
  }

  /** The file that tells the computation which runs to read. */
  public Path chainFile(String token) {
    return of(token).resolve(CHAIN);
  }

  public void create(String token, Candidate chain) throws IOException {
    Files.createDirectories(parent);
    Files.createDirectory(of(token));
    Files.writeString(chainFile(token), Json.line(chain), StandardOpenOption.CREATE_NEW);
  }

  /** The tokens of the job folders that are there. */
  public List<String> tokens() throws IOException {
    var tokens = new ArrayList<String>();
    for (String name : Files.isDirectory(parent) ? Listing.names(parent) : Set.<String>of()) {
      if (TOKEN.matcher(name).matches()
          && Files.isReadable(chainFile(name))
          && CHAIN_FILE.is(chainFile(name))) {
        tokens.add(name);
      }
    }
    return tokens;
  }

  /** Deletes a job's own files, and its folder if nothing else is in it. */
  public void remove(String token) throws IOException {
    Path folder = of(token);
    if (!Files.isDirectory(folder, LinkOption.NOFOLLOW_LINKS)) {
      return;
    }
    for (String name : FILES) {
      if (Files.isRegularFile(folder.resolve(name), LinkOption.NOFOLLOW_LINKS)) {
        Files.delete(folder.resolve(name));
      }
    }
    if (Listing.names(folder).isEmpty()) {
      Files.delete(folder);
    }
  }
}
