package org.berrywatch.plan;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.InputAdvice;
import org.berrywatch.io.FileModes;
import org.berrywatch.io.Listing;
import org.berrywatch.io.TemporaryFolder;

/** Input folders by name, and any files beside them, written all or not at all. */
public record RunFolders(Map<String, Deck.Inputs> runs, Map<String, String> files) {
  public List<String> advice() {
    return runs.values().stream()
        .flatMap(inputs -> inputs.advice().stream())
        .map(InputAdvice::line)
        .distinct()
        .toList();
  }

  /** Whether a folder already holds just these inputs. */
  boolean areIn(Path folder) {
    return holds(folder, files)
        && runs.entrySet().stream()
            .allMatch(run -> holds(folder.resolve(run.getKey()), run.getValue().texts()));
  }

  private static boolean holds(Path folder, Map<String, String> texts) {
    try {
      for (Map.Entry<String, String> text : texts.entrySet()) {
        if (!Files.readString(folder.resolve(text.getKey())).equals(text.getValue())) {
          return false;
        }
      }
      return true;
    } catch (IOException missing) {
      return false;
    }
  }

  /**
   * Writes into a folder that is new or holds none of these names.
   *
   * @throws FileAlreadyExistsException rather than overwrite anything
   */
  public void writeTo(Path folder) throws IOException {
    List<String> names = Stream.concat(files.keySet().stream(), runs.keySet().stream()).toList();
    for (String name : names) {
      if (Files.exists(folder.resolve(name), LinkOption.NOFOLLOW_LINKS)) {
        throw new FileAlreadyExistsException(folder.resolve(name).toString());
      }
    }
    boolean fresh = Files.notExists(folder);
    try (var temporary =
        new TemporaryFolder(fresh ? Listing.parentOf(folder) : folder, ".draft-")) {
      Path draft = temporary.path();
      for (Map.Entry<String, Deck.Inputs> run : runs.entrySet()) {
        Path target = Files.createDirectory(draft.resolve(run.getKey()));
        for (Map.Entry<String, String> text : run.getValue().texts().entrySet()) {
          String name = text.getKey();
          FileModes.writeCopy(
              target.resolve(name), text.getValue(), run.getValue().sourcesOf(name));
        }
        for (Map.Entry<String, Path> link : run.getValue().links().entrySet()) {
          Files.createSymbolicLink(target.resolve(link.getKey()), link.getValue());
        }
      }
      for (Map.Entry<String, String> file : files.entrySet()) {
        Files.writeString(draft.resolve(file.getKey()), file.getValue());
      }
      if (fresh) {
        Files.move(draft, folder);
      } else {
        for (String name : names) {
          Files.move(draft.resolve(name), folder.resolve(name));
        }
      }
    }
  }
}
