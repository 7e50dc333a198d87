package org.berrywatch.io;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.exc.MismatchedInputException;
import com.fasterxml.jackson.databind.exc.UnrecognizedPropertyException;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLFactory;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.fasterxml.jackson.dataformat.yaml.YAMLParser;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Reads hand-typed YAML into records, with keys in kebab case. Messages name keys and lines, never
 * values.
 */
public final class Yaml {
  private static final YAMLMapper MAPPER =
      YAMLMapper.builder(
              YAMLFactory.builder()
                  .enable(YAMLParser.Feature.EMPTY_STRING_AS_NULL)
                  .streamReadConstraints(NestingLimit.limit())
                  .build())
          .propertyNamingStrategy(PropertyNamingStrategies.KEBAB_CASE)
          .enable(DeserializationFeature.ACCEPT_SINGLE_VALUE_AS_ARRAY)
          .disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT)
          .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
          .enable(MapperFeature.ACCEPT_CASE_INSENSITIVE_ENUMS)
          .enable(DeserializationFeature.FAIL_ON_NUMBERS_FOR_ENUMS)
          .addModule(new SimpleModule().addDeserializer(Duration.class, new Durations()))
          .build();

  /** The blanks between keys and values. One within a name is a part of that name. */
  private static final Pattern LAYOUT =
      Pattern.compile("(?m)^[\\h-]++|[,:\\[]\\h++|(?<!\\h)\\h++(?=[,\\]#]|$)");

  private Yaml() {}

  private static final class Durations extends JsonDeserializer<Duration> {
    @Override
    public Duration deserialize(JsonParser parser, DeserializationContext context)
        throws IOException {
      try {
        return Quantities.duration(parser.getText());
      } catch (IllegalArgumentException e) {
        throw MismatchedInputException.from(parser, Duration.class, "not a duration");
      }
    }
  }

  public static <T extends Record> T read(Path file, Class<T> type) throws IOException {
    try {
      T value = MAPPER.readValue(text(file), type);
      return value == null ? MAPPER.readValue("{}", type) : value;
    } catch (JsonProcessingException e) {
      throw explained(e);
    }
  }

  /**
   * The defaults, overlaid with what a file gives and then with the components of {@code overrides}
   * that are not null.
   */
  public static <T extends Record> T layered(
      String defaults, Optional<Path> file, Record overrides, Class<T> type) throws IOException {
    try {
      JsonNode merged = MAPPER.readTree(defaults);
      if (file.isPresent()) {
        merged = overlay(merged, MAPPER.readTree(text(file.get())));
      }
      return MAPPER.treeToValue(overlay(merged, MAPPER.valueToTree(overrides)), type);
    } catch (JsonProcessingException e) {
      throw explained(e);
    }
  }

  private static JsonNode overlay(JsonNode base, JsonNode top) throws IOException {
    if (base instanceof ObjectNode merged && !top.isNull()) {
      if (!top.isObject()) {
        throw new IOException(
            "a single value stands where lines of the form 'key: value' belong, such as '"
                + merged.fieldNames().next()
                + ": …'");
      }
      for (Map.Entry<String, JsonNode> entry : top.properties()) {
        merged.set(
            entry.getKey(),
            merged.has(entry.getKey())
                ? overlay(merged.get(entry.getKey()), entry.getValue())
                : entry.getValue());
      }
    }
    return top.isNull() || base.isObject() ? base : top;
  }

  private static String text(Path file) throws IOException {
    // YAML forbids the tabs that editors put in, and the no-break spaces that come from a web page.
    String text =
        LAYOUT
            .matcher(TypedText.read(file).replace("\t", "  "))
            .replaceAll(blanks -> TypedText.withPlainBlanks(blanks.group()));
    if (text.replaceAll("(?m)(^| )#.*", "").indexOf(TypedText.UNDECODED) >= 0) {
      throw new IOException("it has a character that is not UTF-8; save the file as UTF-8");
    }
    return text.lines()
            .allMatch(
                line ->
                    line.isBlank() || line.strip().startsWith("#") || line.strip().equals("---"))
        ? "{}"
        : text;
  }

  private static IOException explained(JsonProcessingException e) {
    JsonLocation place = e.getLocation();
    String line = place == null || place.getLineNr() < 1 ? "" : " near line " + place.getLineNr();
    if (e instanceof StreamConstraintsException
        || e.getCause() instanceof StreamConstraintsException) {
      return new IOException(NestingLimit.TOO_DEEP);
    } else if (e instanceof UnrecognizedPropertyException unknown) {
      return new IOException(
          "unknown key '"
              + key(unknown)
              + "'; known there: "
              + unknown.getKnownPropertyIds().stream()
                  .map(String::valueOf)
                  .sorted()
                  .collect(Collectors.joining(", ")));
    } else if (e.getOriginalMessage().startsWith("Duplicate field")) {
      return new IOException(
          e.getOriginalMessage().replace("Duplicate field", "repeated key") + line);
    } else if (e instanceof MismatchedInputException wrong
        && !wrong.getPath().isEmpty()
        && wrong.getTargetType() != null) {
      return new IOException(
          "'" + key(wrong) + "' must be " + expected(wrong.getTargetType()) + line);
    }
    return new IOException(
        "it is not YAML of the form 'key: value'"
            + line
            + "; check the indentation, and quote text that holds ':' or '#'");
  }

  private static String expected(Class<?> type) {
    if (type.isEnum()) {
      return "one of " + Arrays.toString(type.getEnumConstants()).toLowerCase(Locale.ROOT);
    }
    return switch (type.getSimpleName()) {
      case "Duration" -> "a duration such as 30s, 5m or 2h";
      case "int", "Integer" -> "a whole number";
      case "double", "Double" -> "a number";
      case "boolean", "Boolean" -> "true or false";
      default -> "text, or a list of it";
    };
  }

  private static String key(JsonMappingException e) {
    return e.getPath().stream()
        .map(JsonMappingException.Reference::getFieldName)
        .filter(Objects::nonNull)
        .collect(Collectors.joining("."));
  }

  /** Text as a YAML string that nothing in it can end. */
  public static String quoted(String text) {
    return "\"" + String.valueOf(JsonStringEncoder.getInstance().quoteAsString(text)) + "\"";
  }
}
