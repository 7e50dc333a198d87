package org.berrywatch.io;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Writes records with Jackson's generator alone, which starts in a small part of the time of its
 * data binding.
 */
final class JsonText {
  private static final JsonFactory FACTORY = new JsonFactory();
  private static final ClassValue<List<Method>> ACCESSORS =
      new ClassValue<>() {
        @Override
        protected List<Method> computeValue(Class<?> type) {
          List<Method> accessors =
              Arrays.stream(type.getRecordComponents()).map(RecordComponent::getAccessor).toList();
          accessors.forEach(accessor -> accessor.setAccessible(true));
          return accessors;
        }
      };

  private JsonText() {}

  static String of(Record value, boolean indented) {
    var text = new StringWriter();
    try {
      write(text, value, indented);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  static void write(Writer out, Record value, boolean indented) throws IOException {
    try (JsonGenerator json =
        FACTORY.createGenerator(out).disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET)) {
      write(indented ? json.useDefaultPrettyPrinter() : json, value);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  private static void write(JsonGenerator json, @Nullable Object value)
      throws IOException, ReflectiveOperationException {
    if (value instanceof Record) {
      json.writeStartObject();
      for (Method accessor : ACCESSORS.get(value.getClass())) {
        json.writeFieldName(accessor.getName());
        Object field = accessor.invoke(value);
        boolean unknown =
            field instanceof Number number
                && number.doubleValue() == 0
                && accessor.isAnnotationPresent(ZeroIfUnknown.class);
        write(json, unknown ? null : field);
      }
      json.writeEndObject();
    } else if (value instanceof Map<?, ?> map) {
      json.writeStartObject();
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        json.writeFieldName(String.valueOf(entry.getKey()));
        write(json, entry.getValue());
      }
      json.writeEndObject();
    } else if (value instanceof List<?> list) {
      json.writeStartArray();
      for (Object item : list) {
        write(json, item);
      }
      json.writeEndArray();
    } else {
      json.writeObject(
          value == null || value instanceof Number || value instanceof Boolean
              ? value
              : value.toString());
    }
  }
}
