package org.berrywatch.io;

import java.io.IOException;
import java.nio.file.FileSystemException;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** A disk or a quota is full. It stands in for a failure of which only the words are passed on. */
public final class FullDisk extends IOException {
  private static final long serialVersionUID = 1;

  /** Java gives no errno, only the C library's words for ENOSPC and EDQUOT. */
  private static final String REASONS = "(?i)No space left on device|(Dis[kc] )?quota exceeded";

  public FullDisk(String message) {
    super(message);
  }

  /** Whether a full disk is behind a failure. Only a whole reason counts, and never a path. */
  public static boolean caused(Throwable failure) {
    return ExceptionUtils.stream(failure).anyMatch(FullDisk::is);
  }

  private static boolean is(Throwable cause) {
    String reason =
        cause instanceof FileSystemException file ? file.getReason() : cause.getMessage();
    boolean bySystem =
        cause instanceof FileSystemException || cause.getClass() == IOException.class;
    return cause instanceof FullDisk || (bySystem && reason != null && reason.matches(REASONS));
  }
}
