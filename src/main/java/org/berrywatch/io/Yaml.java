package org.berrywatch.io;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.exc.UnrecognizedPropertyException;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.stream.Collectors;

/**
 * Reads hand-typed YAML into records, with keys in kebab case. Messages name keys and lines, never
 * values.
 */
public final class Yaml {
  private static final YAMLMapper MAPPER =
      YAMLMapper.builder()
          .propertyNamingStrategy(PropertyNamingStrategies.KEBAB_CASE)
          .enable(DeserializationFeature.ACCEPT_SINGLE_VALUE_AS_ARRAY)
          .disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT)
          .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
          .build();

  private Yaml() {}

  public static <T extends Record> T read(Path file, Class<T> type) throws IOException {
    // YAML forbids the tabs that editors put in.
    String text = TypedText.read(file).replace("\t", "  ");
    boolean empty =
        text.lines()
            .allMatch(
                line ->
                    line.isBlank() || line.strip().startsWith("#") || line.strip().equals("---"));
    try {
      T value = MAPPER.readValue(empty ? "{}" : text, type);
      return value == null ? MAPPER.readValue("{}", type) : value;
    } catch (UnrecognizedPropertyException e) {
      throw new IOException(
          "unknown key '"
              + key(e)
              + "'; known there: "
              + e.getKnownPropertyIds().stream()
                  .map(String::valueOf)
                  .sorted()
                  .collect(Collectors.joining(", ")));
    } catch (JsonProcessingException e) {
      JsonLocation place = e.getLocation();
      String line = place == null ? "" : " near line " + place.getLineNr();
      if (e.getOriginalMessage().startsWith("Duplicate field")) {
        throw new IOException(
            e.getOriginalMessage().replace("Duplicate field", "repeated key") + line);
      } else if (e instanceof JsonMappingException mapping && !mapping.getPath().isEmpty()) {
        throw new IOException(
            "'" + key(mapping) + "' has a value of the wrong kind, or is badly indented," + line);
      }
      throw new IOException(
          "it is not YAML of the form 'key: value'"
              + line
              + "; check the indentation, and quote text that holds ':' or '#'");
    }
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
