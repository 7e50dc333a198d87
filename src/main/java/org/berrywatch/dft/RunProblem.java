package org.berrywatch.dft;

import java.io.EOFException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.NoSuchElementException;
import java.util.Objects;

/** Says why a run, or a chain of them, cannot be used. */
public final class RunProblem extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final transient Finding finding;

  public RunProblem(Finding finding) {
    super(finding.message());
    this.finding = finding;
  }

  public RunProblem(Finding.Code code, String message, String remedy) {
    this(Finding.error(code, message, remedy));
  }

  public static RunProblem incomplete(String message) {
    return new RunProblem(
        Finding.Code.INCOMPLETE,
        message,
        "Wait for the run or the copy to end. If nothing is writing there, run or copy it again.");
  }

  public static RunProblem unreadable(Path file, String cause) {
    return new RunProblem(
        Finding.Code.UNREADABLE,
        file + " cannot be read: " + cause + ".",
        "Copy the file again from where it was made, or rerun the calculation.");
  }

  public static RunProblem of(Path file, Exception cause) {
    if (cause instanceof RunProblem problem) {
      return problem;
    } else if (cause instanceof IndexOutOfBoundsException
        || cause instanceof NoSuchElementException) {
      return unreadable(file, "a list in it is shorter than it should be");
    } else if (cause instanceof UncheckedIOException unchecked) {
      return of(file, Objects.requireNonNull(unchecked.getCause()));
    } else if (cause instanceof NoSuchFileException) {
      return incomplete(file + " is missing.");
    } else if (cause instanceof EOFException) {
      return incomplete(file + " ends early.");
    } else if (cause instanceof AccessDeniedException) {
      return new RunProblem(
          Finding.Code.UNREADABLE,
          file + " cannot be read: permission denied.",
          "Give your account read access to it (chmod or setfacl).");
    }
    return unreadable(
        file,
        String.valueOf(cause.getMessage() == null ? cause : cause.getMessage()).replace('\n', ' '));
  }

  /** A fault in a file that a person wrote. */
  public static RunProblem badInput(Path file, Exception cause) {
    return cause instanceof RunProblem known
        ? known
        : new RunProblem(
            Finding.Code.UNREADABLE,
            of(file, cause).finding.message(),
            "Correct that, and try again.");
  }

  public Finding finding() {
    return finding;
  }
}
