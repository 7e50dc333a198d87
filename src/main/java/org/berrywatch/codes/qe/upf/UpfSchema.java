package org.berrywatch.codes.qe.upf;

import java.util.List;
import java.util.Locale;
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

  static UpfText asVersion2(String text) {
    var source = new UpfText(text);
    var upf = new StringBuilder("<PP_HEADER" + attributes(source.require("pp_header")) + "/>\n");
    for (String tag : List.of("pp_r", "pp_rab")) {
      append(upf, tag.toUpperCase(Locale.ROOT), "", source.body(tag).orElse(""));
    }
    for (UpfText beta : source.sections("pp_beta")) {
      String attributes =
          " angular_momentum=\""
              + beta.attribute("pp_beta", "angular_momentum")
              + "\" cutoff_radius_index=\""
              + beta.attribute("pp_beta", "cutoff_radius_index")
              + "\"";
      append(
          upf,
          "PP_BETA." + beta.attribute("pp_beta", "index"),
          attributes,
          beta.require("pp_beta"));
    }
    var charges = new StringBuilder();
    for (String tag : List.of("pp_qij", "pp_qijl")) {
      for (UpfText charge : source.sections(tag)) {
        String name =
            tag.toUpperCase(Locale.ROOT)
                + "."
                + charge.attribute(tag, "first_index")
                + "."
                + charge.attribute(tag, "second_index");
        append(
            charges,
            tag.equals("pp_qij") ? name : name + "." + charge.attribute(tag, "angular_momentum"),
            "",
            charge.require(tag));
      }
    }
    append(
        upf,
        "PP_AUGMENTATION",
        attributes(source.body("pp_augmentation").orElse("")),
        charges.toString());
    return new UpfText(upf.toString());
  }

  /** Version 2 has as attributes what this format has as short elements. */
  private static String attributes(String section) {
    return SETTING
        .matcher(section)
        .results()
        .map(setting -> " " + setting.group(1) + "=\"" + setting.group(2) + "\"")
        .collect(Collectors.joining());
  }

  private static void append(StringBuilder text, String tag, String attributes, String body) {
    text.append('<')
        .append(tag)
        .append(attributes)
        .append('>')
        .append(body)
        .append("</")
        .append(tag)
        .append(">\n");
  }
}
