package org.berrywatch.settings;

/** A mistake in the command line or the settings. The message says what to change. */
public final class SettingsError extends RuntimeException {
  private static final long serialVersionUID = 1;

  public SettingsError(String message) {
    super(message);
  }
}
