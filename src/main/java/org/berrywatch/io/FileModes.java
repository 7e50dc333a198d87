package org.berrywatch.io;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.nio.file.attribute.PosixFilePermission.GROUP_EXECUTE;
import static java.nio.file.attribute.PosixFilePermission.GROUP_READ;
import static java.nio.file.attribute.PosixFilePermission.GROUP_WRITE;
import static java.nio.file.attribute.PosixFilePermission.OTHERS_EXECUTE;
import static java.nio.file.attribute.PosixFilePermission.OTHERS_READ;
import static java.nio.file.attribute.PosixFilePermission.OTHERS_WRITE;

import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.GroupPrincipal;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Makes files that are open to nobody who could not read what they were made from. Whoever opens a
 * file keeps it open after a chmod, so a file must not be too open even while it is empty.
 */
public final class FileModes {
  private static final Set<PosixFilePermission> GROUP =
      Set.of(GROUP_READ, GROUP_WRITE, GROUP_EXECUTE);
  private static final Set<PosixFilePermission> OTHERS =
      Set.of(OTHERS_READ, OTHERS_WRITE, OTHERS_EXECUTE);

  private FileModes() {}

  /** Writes a new file that is no more open than the umask and any of its sources allow. */
  public static void writeCopy(Path file, String text, List<Path> sources) throws IOException {
    try (var out = Channels.newOutputStream(create(file, sources))) {
      out.write(text.getBytes(StandardCharsets.UTF_8));
    }
  }

  private static FileChannel create(Path file, List<Path> sources) throws IOException {
    if (sources.isEmpty()) {
      return FileChannel.open(file, CREATE_NEW, WRITE);
    }
    // Only a trial shows the umask, and the group that a new file gets in this folder.
    PosixFileAttributes trial = attributes(Files.createFile(file));
    Files.delete(file);
    return open(file, narrowed(trial.permissions(), trial.group(), file, sources));
  }

  /** Opens a new file that will replace another, with that one's owner, group and mode. */
  static FileChannel createDraft(Path draft, Path file, List<Path> sources) throws IOException {
    if (!Files.isRegularFile(file, NOFOLLOW_LINKS)) {
      return create(draft, sources);
    }
    PosixFileAttributes old = attributes(file);
    FileChannel channel = open(draft, PosixFilePermissions.fromString("rw-------"));
    try {
      var view = Files.getFileAttributeView(draft, PosixFileAttributeView.class);
      PosixFileAttributes made = view.readAttributes();
      if (!made.group().equals(old.group())) {
        ifAllowed(() -> view.setGroup(old.group()));
      }
      GroupPrincipal group = view.readAttributes().group();
      var mode = new HashSet<>(narrowed(old.permissions(), group, file, sources));
      restrict(mode, group, old);
      ifAllowed(() -> view.setPermissions(mode));
      if (!made.owner().equals(old.owner())) {
        ifAllowed(() -> view.setOwner(old.owner()));
      }
      return channel;
    } catch (IOException e) {
      channel.close();
      throw e;
    }
  }

  private static FileChannel open(Path file, Set<PosixFilePermission> mode) throws IOException {
    return FileChannel.open(
        file, Set.of(CREATE_NEW, WRITE), PosixFilePermissions.asFileAttribute(mode));
  }

  /**
   * A source is guarded by its own mode, and by each folder above it that is not above the copy.
   */
  private static Set<PosixFilePermission> narrowed(
      Set<PosixFilePermission> widest, GroupPrincipal group, Path copy, List<Path> sources)
      throws IOException {
    var mode = new HashSet<>(widest);
    for (Path source : sources.stream().filter(Files::isRegularFile).toList()) {
      Path place = Listing.parentOf(copy).toRealPath();
      Path real = source.toRealPath();
      restrict(mode, group, attributes(real));
      for (Path above = real.getParent();
          above != null && !place.startsWith(above);
          above = above.getParent()) {
        Set<PosixFilePermission> passage = PosixFilePermissions.fromString("-----x--x");
        restrict(passage, group, attributes(above));
        if (!passage.contains(GROUP_EXECUTE)) {
          mode.removeAll(GROUP);
        }
        if (!passage.contains(OTHERS_EXECUTE)) {
          mode.removeAll(OTHERS);
        }
      }
    }
    return mode;
  }

  /**
   * Takes from the mode of a file of this group what a guard denies. If the guard has another
   * group, anyone may be in that one or not, and so gets only what both kinds of people get.
   */
  private static void restrict(
      Set<PosixFilePermission> mode, GroupPrincipal group, PosixFileAttributes guard) {
    for (List<PosixFilePermission> right :
        List.of(
            List.of(GROUP_READ, OTHERS_READ),
            List.of(GROUP_WRITE, OTHERS_WRITE),
            List.of(GROUP_EXECUTE, OTHERS_EXECUTE))) {
      if (group.equals(guard.group())) {
        right.stream().filter(one -> !guard.permissions().contains(one)).forEach(mode::remove);
      } else if (!guard.permissions().containsAll(right)) {
        right.forEach(mode::remove);
      }
    }
  }

  private static PosixFileAttributes attributes(Path path) throws IOException {
    return Files.readAttributes(path, PosixFileAttributes.class);
  }

  private interface Change {
    void make() throws IOException;
  }

  private static void ifAllowed(Change change) throws IOException {
    try {
      change.make();
    } catch (FileSystemException refused) {
      // Only root gives files away, and some file systems have no modes. The draft stays closed.
    }
  }
}
