package org.berrywatch.codes.vasp;

import static org.berrywatch.codes.SyntheticFiles.buffer;
import static org.berrywatch.codes.SyntheticFiles.each;
import static org.berrywatch.codes.SyntheticFiles.put;
import static org.berrywatch.codes.SyntheticFiles.write;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.IntStream;
import org.berrywatch.codes.ModelChain;
import org.berrywatch.codes.SyntheticFiles;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.KMesh;
import org.berrywatch.inputs.Deck;

/** Writes a model's runs as VASP would. */
public record VaspWriter(ModelChain crystal, boolean doublePrecision) {
  public void writeRun(Path run, int structure) throws IOException {
    KMesh mesh = crystal.mesh();
    int bands = crystal.bands();
    double edge = crystal.edge();
    IntStream counts = IntStream.range(0, mesh.size()).map(node -> crystal.miller(node).length / 3);
    long length = (doublePrecision ? 16L : 8L) * counts.max().orElseThrow();
    try (FileChannel out = SyntheticFiles.create(run.resolve("WAVECAR"))) {
      write(out, put(buffer(length), (double) length, 1, doublePrecision ? 45210 : 45200));
      ByteBuffer sizes = put(buffer(length), mesh.size(), bands, crystal.cutoff());
      write(out, put(sizes, edge, 0, 0, 0, edge, 0, 0, 0, edge));
      for (int node = 0; node < mesh.size(); node++) {
        int[] miller = crystal.miller(node);
        Vector3 k = mesh.point(node);
        ByteBuffer head = put(buffer(length), miller.length / 3.0, k.x(), k.y(), k.z());
        IntStream.range(0, bands).forEach(band -> put(head, 0, 0, 1));
        write(out, head);
        for (int band = 0; band < bands; band++) {
          ByteBuffer record = buffer(length);
          for (double value : crystal.state(structure, node, band, miller)) {
            if (doublePrecision) {
              record.putDouble(value);
            } else {
              record.putFloat((float) value);
            }
          }
          write(out, record);
        }
      }
    }
    Files.writeString(
        run.resolve("vasprun.xml"),
        String.format(
            Locale.ROOT,
            """
            <modeling><generator><i name="version">synthetic</i></generator>
            <kpoints><varray name="kpointlist">%1$s</varray></kpoints>
            <parameters><i name="ISYM">-1</i><i name="NELECT">%2$d</i></parameters>
            <atominfo><array name="atoms"><set>%3$s</set></array><array name="atomtypes"><set>
            <rc><c>%4$d</c><c>He</c><c>4</c><c>2</c><c>synthetic He</c></rc></set></array></atominfo>
            <calculation><scstep/><structure><crystal><varray name="basis">
            <v>%5$s 0 0</v><v>0 %5$s 0</v><v>0 0 %5$s</v></varray></crystal>
            <varray name="positions">%6$s</varray></structure></calculation></modeling>
            """,
            each(mesh.size(), node -> "<v>" + Deck.exact(mesh.point(node)) + "</v>"),
            2 * bands,
            each(bands, n -> "<rc><c>He</c><c>1</c></rc>"),
            bands,
            edge,
            each(bands, n -> "<v>" + Deck.exact(crystal.site(n)) + "</v>")));
  }
}
