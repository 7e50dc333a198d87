package org.berrywatch.inputs;

import org.berrywatch.dft.Finding;
import org.berrywatch.dft.RunProblem;

/** What the user should know about the inputs that were made from a template. */
public sealed interface TemplateAdvice {
  /** As a line of {@link org.berrywatch.dft.Deck.Inputs#advice}. */
  String line();

  /** Says what was done. The inputs are right as they are. */
  record Note(String line) implements TemplateAdvice {}

  /** The inputs may be of other physics than the user wants, so someone has to look at them. */
  record Warning(String message, String remedy) implements TemplateAdvice {
    private static final String PREFIX = "Warning: ";

    @Override
    public String line() {
      return (PREFIX + message + " " + remedy).strip();
    }

    /** What the warning becomes where nobody will read it. */
    public RunProblem refusal() {
      return new RunProblem(Finding.Code.INCOMPATIBLE, message, remedy);
    }
  }

  /** Reads a deck's line, since the released form of advice is plain text. */
  static TemplateAdvice of(String line) {
    return line.startsWith(Warning.PREFIX)
        ? new Warning(line.substring(Warning.PREFIX.length()), "Change the template.")
        : new Note(line);
  }
}
