package org.berrywatch.report.internal;

import com.samskivert.mustache.Mustache;
import com.samskivert.mustache.Template;
import java.io.StringReader;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.berrywatch.io.Resources;

/** Fills the page templates, which escape every value. */
public final class Html {
  private static final Map<String, Template> TEMPLATES = new ConcurrentHashMap<>();

  private Html() {}

  public static String render(String page, Record view) {
    return TEMPLATES
        .computeIfAbsent(
            page,
            name ->
                Mustache.compiler()
                    .emptyStringIsFalse(true)
                    .withLoader(part -> new StringReader(Resources.text("/report/" + part)))
                    .compile(Resources.text("/report/" + name)))
        .execute(view);
  }

  /** A name in the pieces between which a line may break. */
  public static List<String> words(String name) {
    return List.of(name.split("(?<=[/_])(?=.)", -1));
  }
}
