package org.berrywatch.codes.vasp;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.berrywatch.crystal.Structure;
import org.berrywatch.io.Numbers;
import org.berrywatch.io.TypedText;

/** VASP's settings by name, from whichever file gave them. */
record VaspTags(Map<String, String> values) {
  /** The statements of an INCAR. As in VASP, the first of a repeated tag counts. */
  static VaspTags ofIncar(String text) {
    var values = new LinkedHashMap<String, String>();
    for (String line : Incar.linesOf(text)) {
      for (String statement : line.replaceFirst("[!#].*", "").split(";", -1)) {
        int equals = statement.indexOf('=');
        if (equals > 0) {
          values.putIfAbsent(
              statement.substring(0, equals).strip().toUpperCase(Locale.ROOT),
              statement.substring(equals + 1).strip());
        }
      }
    }
    return new VaspTags(values);
  }

  static VaspTags read(Path incar) throws IOException {
    return ofIncar(TypedText.read(incar));
  }

  /**
   * The value that VASP printed, unless the one that the user typed says more. VASP cuts some lists
   * short, and prints a meta-GGA's name as a mere T or F.
   */
  static String fuller(String printed, String typed) {
    boolean longer =
        new VaspTags(Map.of("", typed)).list("").size() > Math.max(1, Numbers.words(printed).size())
            && typed.matches("[-+.\\d\\s*eE]+");
    boolean named =
        printed.matches("[TF]") && typed.matches("(?i)(?!(true|false)\\b)[a-z][a-z0-9_]{2,}.*");
    return longer || named ? typed : printed;
  }

  /** Whether loops for a linear response follow the ground state. */
  boolean hasResponseLoops() {
    double algorithm = number("IBRION", -1);
    boolean relaxes = algorithm >= 0 && algorithm <= 3 && number("NSW", 0) > 1;
    boolean displaces = algorithm == 5 || algorithm == 6;
    return algorithm == 7
        || algorithm == 8
        || (!relaxes && !displaces && (flag("LEPSILON") || flag("LCALCEPS") || flag("LCHIMAG")));
  }

  /** Whether the run is an image of a nudged elastic band. */
  boolean isImage() {
    return number("IMAGES", 0) > 0;
  }

  /** Whether the run was asked to write this file of wavefunctions. */
  boolean writes(boolean hdf5) {
    boolean asked = text("LWAVE").isEmpty() || flag("LWAVE");
    if (!text("LWAVEH5").isEmpty()) {
      return hdf5 ? flag("LWAVEH5") : asked;
    }
    return hdf5 ? flag("LH5") || (asked && text("LH5").isEmpty()) : asked;
  }

  String text(String tag) {
    return values.getOrDefault(tag, "");
  }

  boolean flag(String tag) {
    return Numbers.logical(text(tag));
  }

  double number(String tag, double otherwise) {
    List<String> words = Numbers.words(text(tag));
    return words.isEmpty() ? otherwise : Numbers.parse(words.get(0));
  }

  /** The leading numbers of a list, with repeats such as 4*0.6 written out. */
  List<String> list(String tag) {
    var items = new ArrayList<String>();
    for (String word : Numbers.words(text(tag))) {
      if (!word.matches("[-+.0-9eEdD*]+")) {
        break;
      }
      String[] factors = word.split("\\*", -1);
      long count = 1;
      for (int i = 0; i < factors.length - 1; i++) {
        count = Math.min(count * Numbers.integer(factors[i]), 3L * Structure.MAX_ATOMS);
      }
      items.addAll(Collections.nCopies((int) Math.max(0, count), factors[factors.length - 1]));
    }
    return items;
  }

  boolean noncollinear() {
    return flag("LNONCOLLINEAR") || flag("LSORBIT");
  }

  boolean atFixedDensity() {
    return number("ICHARG", 2) >= 10;
  }

  /** LREAL may be .TRUE., Auto or On. */
  boolean projectsInRealSpace() {
    return text("LREAL").matches("(?i)\\.?[tao].*");
  }
}
