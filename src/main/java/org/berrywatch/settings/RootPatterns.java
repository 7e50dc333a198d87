package org.berrywatch.settings;

import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;
import org.berrywatch.io.Listing;

/** Expands the variables and globs in a root, as a shell would. */
final class RootPatterns {
  private static final Pattern VARIABLE = Pattern.compile("\\$(?:\\{(\\w+)}|([A-Za-z_]\\w*))");

  private RootPatterns() {}

  /**
   * A folder that exists under the very text is meant as it is. A glob that matches nothing stays,
   * to be reported.
   */
  static List<Path> expand(
      String text, Function<String, Path> resolve, Map<String, String> environment) {
    if (Files.exists(resolve.apply(text))) {
      return List.of(resolve.apply(text));
    }
    Function<MatchResult, String> fill =
        found -> Matcher.quoteReplacement(value(found, text, environment));
    Path pattern = resolve.apply(VARIABLE.matcher(text).replaceAll(fill));
    List<Path> matches = List.of(Objects.requireNonNull(pattern.getRoot()));
    for (Path part : pattern) {
      matches = matches.stream().flatMap(folder -> below(folder, part.toString())).toList();
    }
    return matches.isEmpty() ? List.of(pattern) : matches;
  }

  private static String value(MatchResult variable, String text, Map<String, String> environment) {
    String name = Objects.requireNonNullElse(variable.group(1), variable.group(2));
    String value = environment.getOrDefault(name, "");
    if (value.isEmpty()) {
      throw new SettingsError(
          """
          The root %s names the variable %s, which is not set. Export it, or write the path out; \
          cron sets very few.\
          """
              .formatted(text, name));
    }
    return value;
  }

  private static Stream<Path> below(Path folder, String part) {
    if (Files.isDirectory(folder.resolve(part))) {
      return Stream.of(folder.resolve(part));
    }
    try {
      PathMatcher glob = FileSystems.getDefault().getPathMatcher("glob:" + part);
      return Listing.names(folder).stream()
          .filter(name -> !name.startsWith(".") && glob.matches(Path.of(name)))
          .map(folder::resolve)
          .filter(Files::isDirectory);
    } catch (IOException | PatternSyntaxException e) {
      return Stream.empty();
    }
  }
}
