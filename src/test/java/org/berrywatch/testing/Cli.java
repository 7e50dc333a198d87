package org.berrywatch.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SpecVersion;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Status;
import org.berrywatch.cli.Main;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Finding;
import org.berrywatch.io.Json;
import org.berrywatch.report.PlainText;

/** A command that was run in this process. */
public record Cli(int exitCode, String out, String err) {
  public static Cli run(Object... args) {
    var out = new StringWriter();
    var err = new StringWriter();
    int code =
        Main.run(
            new PrintWriter(out),
            new PrintWriter(err),
            Arrays.stream(args).map(String::valueOf).toArray(String[]::new));
    return new Cli(code, out.toString(), err.toString());
  }

  /** Runs compute, and holds what it prints against the schema and the exit code. */
  public static ChainResult compute(Object... args) throws IOException {
    Cli done = run(Stream.concat(Stream.of("compute", "--json"), Arrays.stream(args)).toArray());
    assertThat(done.err).isEmpty();
    validate("result", done.out);
    ChainResult result = Json.parse(done.out, ChainResult.class);
    assertThat(done.exitCode)
        .isEqualTo(
            Map.of("stable", 0, "unstable", 3, "rejected", 4, "waiting", 5)
                .get(result.status().toString()));
    return result;
  }

  /** The Cartesian polarization on the mesh itself, of a chain that must be stable. */
  public static Vector3 polarization(Object... args) throws IOException {
    ChainResult result = compute(args);
    assertThat(result.status()).as(PlainText.of(result)).isEqualTo(Status.STABLE);
    return Vector3.of(result.polarization().asComputed().cartesian()::get);
  }

  /** The chain must have this one kind of error, with these words in its first message. */
  public static void assertRefused(Path chain, String code, String... words) throws IOException {
    ChainResult result = compute(chain);
    assertThat(codes(result.errors())).as(PlainText.of(result)).containsExactly(code);
    assertThat(result.errors().get(0).message()).contains(words);
  }

  public static List<String> codes(List<Finding> findings) {
    return findings.stream().map(finding -> finding.code().toString()).distinct().toList();
  }

  public static void validate(String kind, String json) throws IOException {
    var schema =
        JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V202012)
            .getSchema(Files.readString(Path.of("src/dist/share/schema", kind + ".schema.json")));
    assertThat(schema.validate(new ObjectMapper().readTree(json))).isEmpty();
  }
}
