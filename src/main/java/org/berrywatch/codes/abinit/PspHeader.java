package org.berrywatch.codes.abinit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.berrywatch.crystal.Elements;
import org.berrywatch.dft.RunProblem;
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
    return RunProblem.ifReadable(() -> parse(file));
  }

  private static Potential parse(Path file) throws IOException {
    boolean plain = Files.isRegularFile(file) && !Compression.isCompressed(file);
    String text = plain ? Lines.head(file, HEAD) : "";
    String name = Listing.nameOf(file);
    Matcher numbers = NUMBERS.matcher(text);
    if (numbers.find()) {
      String symbol = Elements.ofNumber((int) Math.round(Numbers.parse(numbers.group(1))));
      return new Potential(file, name, symbol, Numbers.parse(numbers.group(2)));
    }
    Matcher element = ELEMENT.matcher(text);
    Matcher valence = VALENCE.matcher(text);
    if (!element.find() || !valence.find()) {
      throw new IOException("it is no potential that ABINIT takes");
    }
    return new Potential(
        file, name, Elements.of(element.group(1)), Numbers.parse(valence.group(1).strip()));
  }
}
