package org.berrywatch.report;

import com.samskivert.mustache.Mustache;
import com.samskivert.mustache.MustacheException;
import com.samskivert.mustache.Template;
import java.io.IOException;
import java.io.StringReader;
import java.io.Writer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.berrywatch.io.Resources;

/** Fills the page templates, which escape every value. */
final class Html {
  private static final Map<String, Template> TEMPLATES = new ConcurrentHashMap<>();

  private Html() {}

  static String render(String page, Record view) {
    return template(page).execute(view);
  }

  static void render(String page, Record view, Writer out) throws IOException {
    try {
      template(page).execute(view, out);
    } catch (MustacheException e) {
      // A full disk must reach the caller as what it is.
      if (e.getCause() instanceof IOException cause) {
        throw cause;
      }
      throw e;
    }
  }

  private static Template template(String page) {
    return TEMPLATES.computeIfAbsent(
        page,
        name ->
            Mustache.compiler()
                .emptyStringIsFalse(true)
                .withLoader(part -> new StringReader(Resources.text("/report/" + part)))
                .compile(Resources.text("/report/" + name)));
  }

  /** Splits a name after each slash and underscore, where a line may break. */
  static List<String> words(String name) {
    return List.of(name.split("(?<=[/_])(?=.)", -1));
  }
}
