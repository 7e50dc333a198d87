package org.berrywatch.codes.abinit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.berrywatch.crystal.Elements;
import org.berrywatch.inputs.Potential;
import org.berrywatch.io.Compression;
import org.berrywatch.io.Lines;
import org.berrywatch.io.Listing;
import org.berrywatch.io.Numbers;

/** Reads the element and the valence from the head of any potential that ABINIT takes. */
final class PspHeader {
  private static final int HEAD = 1 << 17;

  /** PAW-XML, PSML and UPF 2 give them as attributes. */
  private static final Pattern ELEMENT =
      Pattern.compile(
          "(?:<atom\\s+symbol|atomic-label|\\selement)\\s*=\\s*\"\\s*([A-Za-z]{1,2})\\s*\"");

  private static final Pattern VALENCE =
      Pattern.compile("\\s(?:valence|z-pseudo|z_valence)\\s*=\\s*\"([^\"]+)\"");

  /** ABINIT's own formats have a title, then these two and a date. */
  private static final Pattern NUMBERS =
      Pattern.compile("\\A.*\\R\\s*([.\\d]+)[\\s,]+([.\\d]+)[\\s,]+\\d");

  private PspHeader() {}

  static Optional<Potential> read(Path file) {
    try {
      if (!Files.isRegularFile(file) || Compression.isCompressed(file)) {
        return Optional.empty();
      }
      String text = Lines.head(file, HEAD);
      Matcher numbers = NUMBERS.matcher(text);
      Matcher element = ELEMENT.matcher(text);
      Matcher valence = VALENCE.matcher(text);
      if (numbers.find()) {
        return Optional.of(
            new Potential(
                file,
                Listing.nameOf(file),
                Elements.ofNumber((int) Math.round(Numbers.parse(numbers.group(1)))),
                Numbers.parse(numbers.group(2))));
      }
      return element.find() && valence.find()
          ? Optional.of(
              new Potential(
                  file,
                  Listing.nameOf(file),
                  Elements.of(element.group(1)),
                  Numbers.parse(valence.group(1).strip())))
          : Optional.empty();
    } catch (IOException | IllegalArgumentException e) {
      return Optional.empty();
    }
  }
}
