package org.berrywatch.inputs;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/**
 * What the user should know about inputs that were written for them.
 *
 * @param isWarning whether the inputs may be of other physics than the user wants, so that someone
 *     has to look at them. Otherwise this only says what was done, or is left to do
 * @param remedy empty if the message holds it, or none is needed
 */
public record InputAdvice(boolean isWarning, String message, String remedy) {
  public static InputAdvice note(String format, Object... values) {
    return new InputAdvice(false, String.format(Locale.ROOT, format, values), "");
  }

  public static InputAdvice warning(String format, Object... values) {
    return new InputAdvice(true, String.format(Locale.ROOT, format, values), "");
  }

  public static InputAdvice lackingPotentials(String setting, Path folder, List<String> files) {
    return note(
        "%s is %s, which does not hold %s on this machine.",
        setting, folder, String.join(", ", files));
  }

  public InputAdvice withRemedy(String words) {
    return new InputAdvice(isWarning, message, words);
  }

  public String line() {
    return isWarning ? ("Warning: " + message + " " + remedy).strip() : message;
  }

  /** Refuses the inputs if this is a warning. Plans and campaigns share this rule. */
  public void requireNoWarning() {
    if (isWarning) {
      throw Template.refusal(message, remedy.isEmpty() ? "Change the template." : remedy);
    }
  }
}
