package org.berrywatch.dft;

import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;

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

  /** Work that reads and parses files. */
  public interface Reading<T> {
    T get() throws IOException;
  }

  /** Reads a file that a DFT code wrote. Whatever is wrong with it is thrown as a RunProblem. */
  public static <T> T reading(Path file, Reading<T> work) {
    return translating(work, cause -> of(file, cause));
  }

  /** The same for a file that a person wrote, and so can correct. */
  public static <T> T readingInput(Path file, Reading<T> work) {
    return translating(work, cause -> badInput(file, cause));
  }

  /** For a quick look, to which a bad file says nothing. A computation names its fault later. */
  public static <T> Optional<T> ifReadable(Reading<T> work) {
    try {
      return Optional.of(reading(Path.of(""), work));
    } catch (RunProblem badFile) {
      return Optional.empty();
    }
  }

  /**
   * These are the ways in which parsing fails on a bad file: a value is refused, or a list or a
   * record ends early. Any other exception, such as a null pointer, is a bug and must not pass for
   * an answer.
   */
  private static <T> T translating(Reading<T> work, Function<Exception, RunProblem> problem) {
    try {
      return work.get();
    } catch (IOException
        | UncheckedIOException
        | IllegalArgumentException
        | IndexOutOfBoundsException
        | NoSuchElementException e) {
      throw problem.apply(e);
    }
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
