package org.berrywatch.io;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Records to and from JSON. Unknown fields are ignored, so files of a later release still open. */
public final class Json {
  /** Apart, so that a command that only writes does not load data binding. */
  private static final class Reading {
    static final ObjectMapper MAPPER =
        JsonMapper.builder(
                JsonFactory.builder().streamReadConstraints(NestingLimit.limit()).build())
            .enable(DeserializationFeature.READ_ENUMS_USING_TO_STRING)
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .addModule(new SimpleModule().addDeserializer(Path.class, new PlainPaths()))
            .build();
  }

  /** Jackson would take a path with a colon in it for a URI. */
  private static final class PlainPaths extends JsonDeserializer<Path> {
    @Override
    public Path deserialize(JsonParser parser, DeserializationContext context) throws IOException {
      return Path.of(parser.getText());
    }
  }

  private Json() {}

  public static String line(Record value) {
    return JsonText.of(value, false);
  }

  public static String indented(Record value) {
    return JsonText.of(value, true) + "\n";
  }

  public static void writeIndented(Record value, Writer out) throws IOException {
    JsonText.write(out, value, true);
    out.write('\n');
  }

  public static <T extends Record> T parse(String text, Class<T> type) throws IOException {
    return present(Reading.MAPPER.readValue(text, type));
  }

  /** For a file that a user's script wrote, where a second value may be the one that is meant. */
  public static <T extends Record> T parseSingle(String text, Class<T> type) throws IOException {
    return present(
        Reading.MAPPER
            .readerFor(type)
            .with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .with(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .<T>readValue(text));
  }

  private static <T> T present(@Nullable T value) throws IOException {
    if (value == null) {
      throw new IOException("it holds no JSON object");
    }
    return value;
  }

  public static <T extends Record> T read(Path file, Class<T> type) throws IOException {
    return parse(Files.readString(file), type);
  }
}
