package org.berrywatch.cli;

import java.util.function.Function;
import org.berrywatch.dft.KMesh;
import org.berrywatch.io.Quantities;
import picocli.CommandLine;

/** Reads option values with units. */
final class Converters {
  private Converters() {}

  private static <T> T read(String text, Function<String, T> parser) {
    try {
      return parser.apply(text);
    } catch (IllegalArgumentException e) {
      throw new CommandLine.TypeConversionException(e.getMessage());
    }
  }

  static final class Size implements CommandLine.ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      return read(text, Quantities::bytes);
    }
  }

  static final class Mesh implements CommandLine.ITypeConverter<KMesh> {
    @Override
    public KMesh convert(String text) {
      return read(text, KMesh::parse);
    }
  }
}
