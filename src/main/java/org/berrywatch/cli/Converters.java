package org.berrywatch.cli;

import java.util.Arrays;
import java.util.function.Function;
import org.berrywatch.crystal.Vector3;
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
      if (!text.matches("\\d{1,6}([x×, ]\\d{1,6}){2}")) {
        throw new CommandLine.TypeConversionException("'" + text + "' is not a mesh such as 6x6x4");
      }
      int[] n = Arrays.stream(text.split("\\D", -1)).mapToInt(Integer::parseInt).toArray();
      return read(text, given -> new KMesh(n[0], n[1], n[2], Vector3.ZERO));
    }
  }
}
