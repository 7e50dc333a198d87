package org.berrywatch.codes.qe.upf;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.io.Checksums;
import org.berrywatch.io.Compression;
import org.berrywatch.io.Fingerprint;
import org.berrywatch.io.Listing;
import org.berrywatch.io.Numbers;

/** A pseudopotential file, version 1 or 2, as far as its header goes. */
public record Upf(
    Path file,
    UpfText sections,
    boolean version2,
    String element,
    double valence,
    boolean augmented,
    boolean spinOrbit,
    String fingerprint) {
  private static final int MAX_BYTES = 64 << 20;

  /** Empty for the formats before UPF, which pw.x also reads. */
  public static Optional<Upf> read(Path file) {
    try (InputStream in = Compression.open(file)) {
      if (Files.size(file) > MAX_BYTES) {
        throw new IOException(
            "it is larger than the " + (MAX_BYTES >> 20) + " MB that a pseudopotential may have");
      }
      byte[] bytes = in.readAllBytes();
      String text = new String(bytes, StandardCharsets.ISO_8859_1);
      String head = text.substring(0, Math.min(text.length(), 400));
      boolean schema = head.contains("<" + UpfSchema.ROOT);
      boolean version2 = schema || head.contains("<UPF");
      if (version2
          ? text.lastIndexOf(schema ? "</" + UpfSchema.ROOT : "</UPF>") < 0
          : text.isEmpty() || (text.contains("<PP_") && !text.contains("</PP_RHOATOM>"))) {
        throw new EOFException();
      }
      UpfText sections = schema ? UpfSchema.asVersion2(text) : new UpfText(text);
      if (!sections.has("PP_HEADER")) {
        return Optional.empty();
      }
      String fingerprint = new Fingerprint().add(bytes).hex();
      if (version2) {
        UnaryOperator<String> header = name -> sections.attribute("PP_HEADER", name);
        return Optional.of(
            new Upf(
                file,
                sections,
                true,
                header.apply("element"),
                Numbers.parse(header.apply("z_valence")),
                Numbers.logical(header.apply("is_ultrasoft"))
                    || Numbers.logical(header.apply("is_paw")),
                Numbers.logical(header.apply("has_so")),
                fingerprint));
      }
      List<String> header =
          sections
              .require("PP_HEADER")
              .strip()
              .lines()
              .filter(line -> !line.isBlank())
              .map(line -> Numbers.words(line).get(0))
              .toList();
      return Optional.of(
          new Upf(
              file,
              sections,
              false,
              header.get(1),
              Numbers.parse(header.get(5)),
              header.get(2).equals("US") || header.get(2).equals("PAW"),
              sections.has("PP_ADDINFO"),
              fingerprint));
    } catch (IOException | RuntimeException e) {
      throw RunProblem.of(file, e);
    }
  }

  /** Of those of the species' files that lie in a folder. */
  public static Map<String, String> checksums(Path folder, Map<String, String> files) {
    var sums = new TreeMap<String, String>();
    files.forEach(
        (label, name) ->
            Checksums.of(folder.resolve(Listing.nameOf(Path.of(name))))
                .ifPresent(sum -> sums.put(label, sum)));
    return sums;
  }
}
