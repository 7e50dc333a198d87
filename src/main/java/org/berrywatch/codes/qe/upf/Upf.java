package org.berrywatch.codes.qe.upf;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.berrywatch.dft.Augmentation;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.io.Checksums;
import org.berrywatch.io.Compression;
import org.berrywatch.io.Listing;
import org.berrywatch.io.Numbers;

/** The header of a pseudopotential file. Its text is large, so it is not kept. */
public record Upf(
    Path file, String element, double valence, boolean augmented, String fingerprint) {
  private static final int MAX_BYTES = 64 << 20;

  /** Empty for the formats before UPF, which pw.x also reads. */
  public static Optional<Upf> read(Path file) {
    return RunProblem.reading(file, () -> parse(file, bytes(file)));
  }

  private static byte[] bytes(Path file) throws IOException {
    try (InputStream in = Compression.open(file)) {
      if (Files.size(file) > MAX_BYTES) {
        throw new IOException(
            "it is larger than the " + (MAX_BYTES >> 20) + " MB that a pseudopotential may have");
      }
      return in.readAllBytes();
    }
  }

  private static Optional<Upf> parse(Path file, byte[] bytes) throws IOException {
    UpfText text = UpfText.ofFile(bytes);
    if (!text.has("PP_HEADER")) {
      return Optional.empty();
    }
    String fingerprint = fingerprint(DigestUtils.md5Hex(bytes));
    if (text.version2()) {
      Predicate<String> flag = name -> Numbers.logical(text.attribute("PP_HEADER", name));
      String element = text.attribute("PP_HEADER", "element");
      double valence = Numbers.parse(text.attribute("PP_HEADER", "z_valence"));
      boolean augmented = flag.test("is_ultrasoft") || flag.test("is_paw");
      return Optional.of(new Upf(file, element, valence, augmented, fingerprint));
    }
    Stream<String> lines = text.require("PP_HEADER").lines().filter(line -> !line.isBlank());
    List<String> header = lines.map(line -> Numbers.words(line).get(0)).toList();
    double valence = Numbers.parse(header.get(5));
    boolean augmented = header.get(2).equals("US") || header.get(2).equals("PAW");
    return Optional.of(new Upf(file, header.get(1), valence, augmented, fingerprint));
  }

  /** Reads the file again for its augmentation data, for plane waves up to a cutoff in eV. */
  public Augmentation.Dataset dataset(double cutoff) {
    return UpfDataset.of(RunProblem.reading(file, () -> UpfText.ofFile(bytes(file))), cutoff);
  }

  /**
   * The start of an MD5 sum. pw.x prints that sum, so a file is known by it even once it is gone.
   */
  public static String fingerprint(String md5) {
    return md5.substring(0, 16);
  }

  /** False also if the file cannot be read. */
  public static boolean has(Path file, String fingerprint) {
    return RunProblem.ifReadable(() -> DigestUtils.md5Hex(bytes(file)))
        .filter(sum -> sum.startsWith(fingerprint))
        .isPresent();
  }

  /** The copy that pw.x makes of a potential in a folder. The name may be a path. */
  public static Path in(Path folder, String name) {
    return folder.resolve(Listing.nameOf(Path.of(name)));
  }

  /** The checksum for each species label whose file lies in the folder. */
  public static Map<String, String> checksums(Path folder, Map<String, String> files) {
    var sums = new TreeMap<String, String>();
    files.forEach(
        (label, name) -> Checksums.of(in(folder, name)).ifPresent(sum -> sums.put(label, sum)));
    return sums;
  }
}
