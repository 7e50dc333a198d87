package org.berrywatch.io;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;

/** A file's size and modification time, in nanoseconds, when it was looked at. */
public record FileStamp(String path, long size, long modified) {
  private static final Pattern NUMBERED = Pattern.compile("\\d+(?=\\.\\w+$)");

  /**
   * Numbered files as one entry each, with a star for the number, and with their total size and
   * latest time.
   */
  public static List<FileStamp> folded(List<FileStamp> files) {
    var folded = new LinkedHashMap<String, FileStamp>();
    for (FileStamp file : files) {
      String name = NUMBERED.matcher(file.path).replaceFirst("*");
      folded.merge(
          name,
          file,
          (a, b) -> new FileStamp(name, a.size + b.size, Math.max(a.modified, b.modified)));
    }
    return List.copyOf(folded.values());
  }

  /** The text that stored digests are made of. Changing it would compute every chain again. */
  public String digestText() {
    return "FileStamp[path=" + path + ", size=" + size + ", modified=" + modified + "]";
  }

  /** A missing or forbidden file has size −1. */
  public static FileStamp of(Path file) {
    try {
      BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
      return new FileStamp(
          file.toString(),
          attributes.size(),
          attributes.lastModifiedTime().to(TimeUnit.NANOSECONDS));
    } catch (IOException e) {
      return new FileStamp(file.toString(), -1, 0);
    }
  }
}
