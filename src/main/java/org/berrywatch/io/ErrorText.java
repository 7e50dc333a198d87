package org.berrywatch.io;

import java.io.UncheckedIOException;
import java.net.UnknownHostException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;

/** Exceptions in words. */
public final class ErrorText {
  private ErrorText() {}

  /** The first cause, on one line. */
  public static String describe(Throwable fault) {
    Throwable cause = fault;
    while (cause.getCause() != null
        && !(cause instanceof UncheckedIOException
            && !String.valueOf(cause.getMessage()).startsWith("java."))) {
      cause = cause.getCause();
    }
    String message =
        cause.getMessage() == null
            ? cause.getClass().getSimpleName()
            : cause.getMessage().replaceAll("\\s+", " ");
    return cause instanceof AccessDeniedException
        ? message + ": permission denied"
        : cause instanceof NoSuchFileException
            ? message + " does not exist"
            : cause instanceof FileAlreadyExistsException
                ? message + " already exists"
                : cause instanceof UnknownHostException ? "unknown host " + message : message;
  }
}
