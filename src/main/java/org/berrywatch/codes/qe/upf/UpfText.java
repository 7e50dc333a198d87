package org.berrywatch.codes.qe.upf;

import java.io.EOFException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The sections of a UPF file, which is no XML: real ones hold bare ampersands and brackets. */
record UpfText(String text, boolean version2) {
  /** The text of a file in any of the three formats; throws if the file is cut off. */
  static UpfText ofFile(byte[] bytes) throws EOFException {
    String text = new String(bytes, StandardCharsets.ISO_8859_1);
    String head = text.substring(0, Math.min(text.length(), 400));
    boolean schema = head.contains("<" + UpfSchema.ROOT);
    boolean version2 = schema || head.contains("<UPF");
    if (version2
        ? text.lastIndexOf(schema ? "</" + UpfSchema.ROOT : "</UPF>") < 0
        : text.isEmpty() || (text.contains("<PP_") && !text.contains("</PP_RHOATOM>"))) {
      throw new EOFException();
    }
    return new UpfText(schema ? UpfSchema.asVersion2(new UpfText(text, true)) : text, version2);
  }

  /** The body of the first section with this tag. */
  Optional<String> body(String tag) {
    int open = start(tag, 0);
    return open < 0 ? Optional.empty() : Optional.of(bodyAt(tag, open));
  }

  String require(String tag) {
    return body(tag).orElseThrow(() -> new IllegalArgumentException("it lacks <" + tag + ">"));
  }

  /** Each section with this tag, together with its own opening and closing. */
  List<UpfText> sections(String tag) {
    var sections = new ArrayList<UpfText>();
    for (int open = start(tag, 0); open >= 0; open = start(tag, open + 1)) {
      String whole =
          text.substring(open, endOfTag(open) + 1) + bodyAt(tag, open) + "</" + tag + ">";
      sections.add(new UpfText(whole, version2));
    }
    return sections;
  }

  boolean has(String tag) {
    return start(tag, 0) >= 0;
  }

  /** The value of an attribute, or an empty string. */
  String attribute(String tag, String name) {
    int open = start(tag, 0);
    Matcher value =
        Pattern.compile("\\s" + name + "\\s*=\\s*[\"']([^\"']*)")
            .matcher(open < 0 ? "" : text.substring(open, endOfTag(open)));
    return value.find() ? value.group(1).strip() : "";
  }

  private int start(String tag, int from) {
    for (int at = text.indexOf("<" + tag, from); at >= 0; at = text.indexOf("<" + tag, at + 1)) {
      int after = at + tag.length() + 1;
      if (after < text.length() && (text.charAt(after) == '>' || text.charAt(after) <= ' ')) {
        return at;
      }
    }
    return -1;
  }

  private int endOfTag(int open) {
    boolean quoted = false;
    for (int i = open; i < text.length(); i++) {
      quoted ^= text.charAt(i) == '"';
      if (!quoted && text.charAt(i) == '>') {
        return i;
      }
    }
    throw new IllegalArgumentException("a tag is not closed");
  }

  private String bodyAt(String tag, int open) {
    int start = endOfTag(open) + 1;
    int end = text.charAt(start - 2) == '/' ? start : text.indexOf("</" + tag, start);
    if (end < 0) {
      throw new IllegalArgumentException("<" + tag + "> is not closed");
    }
    return text.substring(start, end);
  }
}
