package org.berrywatch;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.testing.Packaged;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever a user's route could name in a release is still there. */
class FormerRoutesIT {
  /** Release 0.2 replaced these by the template "tick", as docs/upgrading.md says. */
  private static final List<String> LOST_IDS = List.of("poll-timer", "work-timer");

  private static final Pattern CAMEL_PART =
      Pattern.compile(
          "META-INF/services/org/apache/camel/((?:component|language|dataformat)/[\\w-]+)");
  private static final Pattern ID = Pattern.compile("(?m)^- (route\\w*:\\s+id: [\\w-]+)");
  private static final Pattern BEAN = Pattern.compile("(?:ref: |bean:)(\\w+)");

  @TempDir Path folder;

  private static List<Path> files(Path folder, String ending) throws IOException {
    try (Stream<Path> files = Files.walk(folder.toRealPath())) {
      return files.filter(file -> file.toString().endsWith(ending)).toList();
    }
  }

  private static Set<String> camelParts(Path installation) throws IOException {
    var parts = new TreeSet<String>();
    for (Path file : files(installation.resolve("lib"), ".jar")) {
      try (var jar = new ZipFile(file.toFile())) {
        jar.stream()
            .map(ZipEntry::getName)
            .map(CAMEL_PART::matcher)
            .filter(name -> name.matches())
            .forEach(name -> parts.add(name.group(1)));
      }
    }
    return parts;
  }

  private static Set<String> inRoutes(Path installation, Pattern pattern) throws IOException {
    var found = new TreeSet<String>();
    for (String name : List.of("watch.yaml", "channels.yaml")) {
      pattern
          .matcher(Files.readString(installation.resolve("routes").resolve(name)))
          .results()
          .forEach(match -> found.add(match.group(1).replaceAll("\\s+", " ")));
    }
    return found;
  }

  @ParameterizedTest
  @ValueSource(strings = {"0.1", "0.2"})
  @EnabledIfSystemProperty(named = Packaged.RELEASES, matches = ".+")
  void everyComponentRouteAndTemplateIsStillThere(String version) throws IOException {
    Set<String> parts = camelParts(Packaged.release(version));
    assertThat(parts).contains("component/file-watch").isSubsetOf(camelParts(Packaged.CURRENT));
    Set<String> ids = inRoutes(Packaged.release(version), ID);
    LOST_IDS.forEach(id -> ids.remove("route: id: " + id));
    assertThat(ids)
        .contains("route: id: poll", "routeTemplate: id: file-events")
        .isSubsetOf(inRoutes(Packaged.CURRENT, ID));
  }

  /** A channel's beans exist only if it is set up. Nothing is sent to any of them. */
  @Test
  @EnabledIfSystemProperty(named = Packaged.RELEASES, matches = ".+")
  void everyBeanIsStillThere() throws Exception {
    var beans = new TreeSet<>(List.of("database", "courier-files"));
    for (String version : List.of("0.1", "0.2")) {
      beans.addAll(inRoutes(Packaged.release(version), BEAN));
    }
    assertThat(beans).contains("watcher", "catalog", "webhook");
    try (var program = new Packaged(folder);
        var server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      String address = "host: 127.0.0.1, port: " + server.getLocalPort();
      program.environment.put("HOOK", "http://127.0.0.1:" + server.getLocalPort());
      program.settings(
          "mail: {to: me@example.org, "
              + address
              + "}\nqueue: {"
              + address
              + "}\nwebhook: {url-env: HOOK}\n");
      String found =
          beans.stream()
              .map(name -> name + "=${ref:" + name + "}")
              .collect(Collectors.joining("\\n"));
      Fixtures.write(
          folder.resolve(".config/berrywatch/routes/own.yaml"),
          """
          - route:
              from:
                uri: timer:own
                parameters: {period: 200}
                steps:
                  - setBody: {simple: "FOUND"}
                  - to: "file:{{berrywatch.results}}?fileName=.beans&tempPrefix=.new"
          """
              .replace("FOUND", found));
      program.start("watch");
      Path written = program.results.resolve(".beans");
      program.until(() -> Files.readString(written).matches("(?s).*courier-files=\\w.*"));
      assertThat(Files.readAllLines(written))
          .hasSameSizeAs(beans)
          .allMatch(line -> line.contains("=") && !line.matches(".*=(null)?"));
    }
  }

  @Test
  void aRouteMayTakeFileEventsItself() throws Exception {
    try (var program = new Packaged(folder)) {
      program.settings("poll: 1h\nsettle: 0s\nfile-events: false\n");
      Path inbox = Files.createDirectory(folder.resolve("inbox"));
      Fixtures.write(
          folder.resolve(".config/berrywatch/routes/own.yaml"),
          """
          - route:
              from:
                uri: file-watch:INBOX
                steps:
                  - setBody: {constant: heard}
                  - to: "file:{{berrywatch.results}}?fileName=.heard"
          """
              .replace("INBOX", inbox.toString()));
      program.start("watch");
      program.until(
          () -> {
            Files.createTempFile(inbox, "event", "");
            return Files.exists(program.results.resolve(".heard"));
          });
    }
  }
}
