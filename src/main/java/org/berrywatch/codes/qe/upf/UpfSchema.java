package org.berrywatch.codes.qe.upf;

import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The pseudopotential format with lower-case tags, whose root is qe_pp:pseudo. It holds what UPF
 * version 2 does, so it is rewritten as that.
 */
final class UpfSchema {
  static final String ROOT = "qe_pp:pseudo";

  private static final Pattern SETTING = Pattern.compile("<(\\w++)>([^<>\"]{0,80})</\\1>");

  private UpfSchema() {}

  static String asVersion2(UpfText source) {
    var upf = new StringBuilder("<PP_HEADER" + attributes(source.require("pp_header")) + "/>\n");
    upf.append(element("PP_R", "", source.body("pp_r").orElse("")));
    upf.append(element("PP_RAB", "", source.body("pp_rab").orElse("")));
    for (UpfText beta : source.sections("pp_beta")) {
      UnaryOperator<String> copy = key -> attribute(key, beta.attribute("pp_beta", key));
      String name = "PP_BETA." + beta.attribute("pp_beta", "index");
      String attributes = copy.apply("angular_momentum") + copy.apply("cutoff_radius_index");
      upf.append(element(name, attributes, beta.require("pp_beta")));
    }
    var charges = new StringBuilder();
    for (String tag : List.of("pp_qij", "pp_qijl")) {
      for (UpfText charge : source.sections(tag)) {
        UnaryOperator<String> index = key -> "." + charge.attribute(tag, key);
        String pair = index.apply("first_index") + index.apply("second_index");
        String name =
            tag.equals("pp_qij")
                ? "PP_QIJ" + pair
                : "PP_QIJL" + pair + index.apply("angular_momentum");
        charges.append(element(name, "", charge.require(tag)));
      }
    }
    String settings = attributes(source.body("pp_augmentation").orElse(""));
    return upf + element("PP_AUGMENTATION", settings, charges.toString());
  }

  /** Version 2 has as attributes what this format has as short elements. */
  private static String attributes(String section) {
    return SETTING
        .matcher(section)
        .results()
        .map(setting -> attribute(setting.group(1), setting.group(2)))
        .collect(Collectors.joining());
  }

  private static String attribute(String name, String value) {
    return " " + name + "=\"" + value + "\"";
  }

  private static String element(String tag, String attributes, String body) {
    return "<" + tag + attributes + ">" + body + "</" + tag + ">\n";
  }
}
