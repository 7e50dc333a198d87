package org.berrywatch.io;

import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/**
 * An element of a streamed XML file, of which only the wanted parts were kept. No entity is
 * resolved.
 */
public final class XmlNode {
  private static final int MAX_ELEMENTS = 1_500_000;
  private static final long MAX_TEXT = 200_000_000;

  /**
   * What to keep, by element name.
   *
   * @param skipped left out with all that is in them
   * @param lastOnly of which a later one replaces an earlier
   * @param merged rows whose text goes to their parent, a line each
   * @param freeText which hold the user's own words, perhaps not escaped
   */
  public record Pruning(
      Set<String> skipped, Set<String> lastOnly, Set<String> merged, Set<String> freeText) {}

  private final String name;
  private final Map<String, String> attributes = new HashMap<>(4);
  private final List<XmlNode> children = new ArrayList<>(0);
  private final StringBuilder text = new StringBuilder(0);
  private long weight;
  private int replaced;

  private XmlNode(String name) {
    this.name = name;
  }

  /**
   * Reads a file's root element.
   *
   * @throws EOFException if the file stops before its root is closed
   */
  public static XmlNode read(Path file, Pruning pruning) throws IOException {
    return read(() -> Compression.open(file), pruning);
  }

  /**
   * Reads the start of a file as if it ended there.
   *
   * @param stop the text at which it is cut
   * @param ending what is put in its place, less the root's closing tag
   */
  public static XmlNode readHead(Path file, Pruning pruning, String stop, String ending)
      throws IOException {
    String head = Lines.head(file, Lines.MAX_WHILE_WATCHING);
    Matcher root = Pattern.compile("<([\\w:]+)").matcher(head);
    if (!head.contains(stop) || !root.find()) {
      throw new IOException("its first " + (Lines.MAX_WHILE_WATCHING >> 20) + " MB lack " + stop);
    }
    byte[] cut =
        (head.substring(0, head.indexOf(stop)) + ending + "</" + root.group(1) + ">")
            .getBytes(StandardCharsets.ISO_8859_1);
    return read(() -> new ByteArrayInputStream(cut), pruning);
  }

  private interface Opener {
    InputStream open() throws IOException;
  }

  private static XmlNode read(Opener file, Pruning pruning) throws IOException {
    try {
      return read(file, pruning, false);
    } catch (IOException e) {
      if (!(e.getCause() instanceof XMLStreamException)) {
        throw e;
      }
      return read(file, pruning, true);
    }
  }

  private static XmlNode read(Opener file, Pruning pruning, boolean repair) throws IOException {
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    factory.setProperty(XMLInputFactory.IS_NAMESPACE_AWARE, false);
    try (var in = new Source(file.open())) {
      try {
        var text = new InputStreamReader(in, StandardCharsets.ISO_8859_1);
        XMLStreamReader reader =
            factory.createXMLStreamReader(repair ? new XmlRepair(text, pruning.freeText) : text);
        while (reader.next() != XMLStreamConstants.START_ELEMENT) {
          if (reader.getEventType() == XMLStreamConstants.DTD) {
            throw new IOException("it has a DOCTYPE, which no DFT code writes");
          }
        }
        return element(reader, pruning, 0, new int[1]);
      } catch (XMLStreamException e) {
        throw in.ended
            ? new EOFException()
            : new IOException(
                "it is not well-formed XML"
                    + (e.getLocation() == null
                        ? ""
                        : " at line " + e.getLocation().getLineNumber()),
                e);
      }
    }
  }

  private static XmlNode element(XMLStreamReader reader, Pruning pruning, int depth, int[] count)
      throws XMLStreamException, IOException {
    requireShallow(depth);
    var node = new XmlNode(reader.getLocalName());
    for (int i = 0; i < reader.getAttributeCount(); i++) {
      node.attributes.put(reader.getAttributeLocalName(i), reader.getAttributeValue(i));
    }
    for (int event = reader.next();
        event != XMLStreamConstants.END_ELEMENT;
        event = reader.next()) {
      if (event == XMLStreamConstants.CHARACTERS
          && !(reader.isWhiteSpace() && node.text.length() == 0)) {
        node.text.append(reader.getTextCharacters(), reader.getTextStart(), reader.getTextLength());
      } else if (event == XMLStreamConstants.START_ELEMENT) {
        node.addChild(reader, pruning, depth, count);
      }
      if (count[0] > MAX_ELEMENTS || node.weight + node.text.length() > MAX_TEXT) {
        throw new IOException(
            "the parts of it that berrywatch needs exceed %s elements or %s MB"
                .formatted(MAX_ELEMENTS, MAX_TEXT / 1_000_000));
      }
    }
    return node;
  }

  private void addChild(XMLStreamReader reader, Pruning pruning, int depth, int[] count)
      throws XMLStreamException, IOException {
    String tag = reader.getLocalName();
    if (pruning.skipped.contains(tag)) {
      for (int open = 1; open > 0; ) {
        requireShallow(depth + open);
        int event = reader.next();
        open +=
            event == XMLStreamConstants.START_ELEMENT
                ? 1
                : event == XMLStreamConstants.END_ELEMENT ? -1 : 0;
      }
      return;
    }
    if (pruning.lastOnly.contains(tag)) {
      for (XmlNode earlier : all(tag)) {
        children.remove(earlier);
        replaced++;
        count[0] -= earlier.size();
        weight -= earlier.weight + earlier.text.length();
      }
    }
    XmlNode child = element(reader, pruning, depth + 1, count);
    if (pruning.merged.contains(tag)) {
      text.append(child.text).append('\n');
    } else {
      children.add(child);
      weight += child.weight + child.text.length();
      count[0]++;
    }
  }

  private static void requireShallow(int depth) throws IOException {
    if (depth > NestingLimit.MAX_DEPTH) {
      throw new IOException(NestingLimit.TOO_DEEP);
    }
  }

  private int size() {
    return 1 + children.stream().mapToInt(XmlNode::size).sum();
  }

  public String name() {
    return name;
  }

  public String text() {
    return text.toString().strip();
  }

  /** The attribute's value, or an empty string. */
  public String attribute(String key) {
    return attributes.getOrDefault(key, "");
  }

  public Map<String, String> attributes() {
    return attributes;
  }

  public List<XmlNode> children() {
    return children;
  }

  public List<XmlNode> all(String tag) {
    return children.stream().filter(child -> child.name.equals(tag)).toList();
  }

  /** How many children gave way to a later one of their name. */
  public int replaced() {
    return replaced;
  }

  /**
   * The first element on a path of steps such as {@code crystal/varray@basis}, where @ gives the
   * name attribute.
   */
  public Optional<XmlNode> find(String path) {
    int slash = path.indexOf('/');
    String step = slash < 0 ? path : path.substring(0, slash);
    int at = step.indexOf('@');
    for (XmlNode child : children) {
      if (at < 0
          ? child.name.equals(step)
          : child.name.equals(step.substring(0, at))
              && child.attribute("name").equals(step.substring(at + 1))) {
        return slash < 0 ? Optional.of(child) : child.find(path.substring(slash + 1));
      }
    }
    return Optional.empty();
  }

  public XmlNode get(String path) {
    return find(path)
        .orElseThrow(() -> new IllegalArgumentException("<" + name + "> lacks " + path));
  }

  /** The text at a path, or an empty string. */
  public String textAt(String path) {
    return find(path).map(XmlNode::text).orElse("");
  }

  /**
   * Notes whether the parser ran out of input, which tells a file in the making from a damaged one.
   */
  private static final class Source extends FilterInputStream {
    private boolean ended;

    Source(InputStream in) {
      super(in);
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
      try {
        int count = in.read(bytes, offset, length);
        ended = count < 0;
        return count;
      } catch (EOFException e) {
        ended = true;
        throw e;
      }
    }
  }
}
