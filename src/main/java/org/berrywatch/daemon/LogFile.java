package org.berrywatch.daemon;

import java.io.IOException;
import java.nio.file.Path;
import org.berrywatch.io.OwnFile;
import org.berrywatch.settings.Configuration;
import org.berrywatch.settings.SettingsError;

/** The daemon's log in the state folder. Rotation overwrites older logs, so all must be our own. */
final class LogFile {
  /** As in application.properties. */
  private static final int OLDER_LOGS = 4;

  private static final OwnFile LOG =
      OwnFile.beginningWith(".*?\\d{4}-\\d\\d-\\d\\d \\d\\d:\\d\\d:\\d\\d (INFO |WARN |ERROR) ");

  private LogFile() {}

  static Path of(Configuration configuration) {
    return configuration.state().resolve("berrywatch.log");
  }

  /** The log's path, unless a file of the user's has one of its names. */
  static Path claim(Configuration configuration) throws IOException {
    Path log = of(configuration);
    for (int age = 0; age <= OLDER_LOGS; age++) {
      Path file = age == 0 ? log : Path.of(log + "." + age);
      if (!LOG.mayReplace(file)) {
        throw new SettingsError(
            file
                + " is not a log of berrywatch's, and the log would replace it. Move it away, or"
                + " choose another --state.");
      }
    }
    return log;
  }
}
