package org.berrywatch.codes.qe.upf;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.berrywatch.crystal.Units;
import org.berrywatch.dft.Augmentation;
import org.berrywatch.dft.Harmonics;
import org.berrywatch.io.Numbers;
import org.berrywatch.states.FormFactors;

/** The projectors and augmentation charges of an ultrasoft or PAW file. UPF lengths are in bohr. */
final class UpfDataset {
  private static final int MAX_PROJECTORS = 32;

  private final UpfText upf;
  private final double[] radii;
  private final List<Integer> momenta = new ArrayList<>();
  private final List<double[]> betas = new ArrayList<>();

  /** r² Q(r) by (i, j), or by (i, j, L) where the file gives each L. */
  private final Map<List<Integer>, double[]> charges = new HashMap<>();

  /** By (i, j), the polynomial in r² for each L that replaces Q inside that L's inner radius. */
  private final Map<List<Integer>, double[]> polynomials = new HashMap<>();

  private double[] innerRadii = new double[0];
  private int reach;

  private UpfDataset(UpfText upf) {
    this.upf = upf;
    radii = Numbers.all(upf.require("PP_R"));
  }

  /** The data for plane waves up to a cutoff in eV. */
  static Augmentation.Dataset of(UpfText file, double cutoff) {
    var data = new UpfDataset(file);
    if (file.version2()) {
      data.readVersion2();
    } else {
      data.readVersion1();
    }
    if (data.betas.isEmpty() || data.reach < 3 || data.reach > data.radii.length) {
      throw new IllegalArgumentException("its projectors do not fit its radial grid");
    }
    // One point more where needed, for an odd count; the integrands are zero there.
    int count = Math.min(data.reach | 1, data.radii.length);
    double[] weights =
        Harmonics.simpson(
            Arrays.copyOf(Numbers.exactly(data.radii.length, data.upf.require("PP_RAB")), count));
    double[] angstroms = Arrays.stream(data.radii, 0, count).map(r -> r * Units.BOHR).toArray();
    return new Augmentation.Dataset(
        FormFactors.of(data.momenta, data.betas, data.radii, weights, cutoff),
        angstroms,
        weights,
        (i, j, multipole) -> data.charge(Math.min(i, j), Math.max(i, j), multipole, count));
  }

  private void readVersion2() {
    int count =
        Math.min(MAX_PROJECTORS, Numbers.integer(upf.attribute("PP_HEADER", "number_of_proj")));
    for (int i = 1; i <= count; i++) {
      momenta.add(Numbers.integer(upf.attribute("PP_BETA." + i, "angular_momentum")));
      betas.add(Numbers.all(upf.require("PP_BETA." + i)));
      int end = count("PP_BETA." + i, "cutoff_radius_index");
      reach = Math.max(reach, end == 0 ? radii.length : end);
    }
    reach = Math.max(reach, count("PP_AUGMENTATION", "cutoff_r_index"));
    var section = new UpfText(upf.require("PP_AUGMENTATION"), true);
    boolean withL = Numbers.logical(upf.attribute("PP_AUGMENTATION", "q_with_l"));
    int terms = withL ? 0 : count("PP_AUGMENTATION", "nqf");
    double[] coefficients = new double[0];
    if (terms > 0) {
      innerRadii = Numbers.all(section.require("PP_RINNER"));
      coefficients =
          Numbers.exactly(terms * innerRadii.length * count * count, section.require("PP_QFCOEF"));
    }
    int size = coefficients.length / Math.max(1, count * count);
    for (int i = 0; i < count; i++) {
      for (int j = i; j < count; j++) {
        String pair = (i + 1) + "." + (j + 1);
        if (withL) {
          int highest = Math.min(6, momenta.get(i) + momenta.get(j));
          for (int l = Math.abs(momenta.get(i) - momenta.get(j)); l <= highest; l += 2) {
            String values = section.body("PP_QIJL." + pair + "." + l).orElse("");
            charges.put(List.of(i, j, l), Numbers.all(values));
          }
        } else {
          charges.put(List.of(i, j), Numbers.all(section.body("PP_QIJ." + pair).orElse("")));
          int first = (j * count + i) * size;
          polynomials.put(List.of(i, j), Arrays.copyOfRange(coefficients, first, first + size));
        }
      }
    }
  }

  /** A whole number in an attribute; 0 if it is left out. */
  private int count(String tag, String name) {
    String text = upf.attribute(tag, name);
    return text.isEmpty() ? 0 : Numbers.integer(text);
  }

  private void readVersion1() {
    for (UpfText beta : upf.sections("PP_BETA")) {
      Iterator<String> lines = beta.require("PP_BETA").strip().lines().iterator();
      momenta.add(Numbers.integer(Numbers.words(lines.next()).get(1)));
      int count = Numbers.integer(Numbers.words(lines.next()).get(0));
      betas.add(take(lines, count));
      reach = Math.max(reach, count);
    }
    Iterator<String> lines =
        upf.require("PP_QIJ")
            .lines()
            .filter(line -> !line.isBlank() && !line.contains("PP_"))
            .iterator();
    int terms = Numbers.integer(Numbers.words(lines.next()).get(0));
    if (terms > 0) {
      innerRadii =
          upf.require("PP_RINNER")
              .strip()
              .lines()
              .mapToDouble(line -> Numbers.parse(Numbers.words(lines.next()).get(1)))
              .toArray();
    }
    for (int i = 0; i < betas.size(); i++) {
      for (int j = i; j < betas.size(); j++) {
        // The pair's indices, and its integral.
        lines.next();
        lines.next();
        charges.put(List.of(i, j), take(lines, radii.length));
        polynomials.put(List.of(i, j), take(lines, terms * innerRadii.length));
      }
    }
  }

  private static double[] take(Iterator<String> lines, int count) {
    var words = new ArrayList<String>();
    while (words.size() < count) {
      words.addAll(Numbers.words(lines.next()));
    }
    return words.stream().limit(count).mapToDouble(Numbers::parse).toArray();
  }

  private double[] charge(int i, int j, int multipole, int count) {
    double[] forAll = charges.getOrDefault(List.of(i, j), new double[0]);
    double[] values = Arrays.copyOf(charges.getOrDefault(List.of(i, j, multipole), forAll), count);
    double[] polynomial = polynomials.get(List.of(i, j));
    if (polynomial != null && multipole < innerRadii.length) {
      int terms = polynomial.length / innerRadii.length;
      for (int r = 0; r < count && radii[r] < innerRadii[multipole]; r++) {
        double sum = 0;
        for (int n = terms - 1; n >= 0; n--) {
          sum = sum * radii[r] * radii[r] + polynomial[multipole * terms + n];
        }
        values[r] = sum * Math.pow(radii[r], multipole + 2);
      }
    }
    return values;
  }
}
