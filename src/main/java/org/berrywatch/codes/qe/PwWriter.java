package org.berrywatch.codes.qe;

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
import org.berrywatch.codes.ModelChain;
import org.berrywatch.codes.SyntheticFiles;
import org.berrywatch.crystal.Units;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.KMesh;
import org.berrywatch.inputs.Deck;

/** Writes a model's runs as pw.x would. */
public record PwWriter(ModelChain crystal) {
  public void writeRun(Path run, int structure) throws IOException {
    Path save = Files.createDirectory(run.resolve("synthetic.save"));
    KMesh mesh = crystal.mesh();
    int bands = crystal.bands();
    double edge = crystal.edge() / Units.BOHR;
    double b = 2 * Math.PI / edge;
    var points = new StringBuilder();
    for (int node = 0; node < mesh.size(); node++) {
      int[] miller = crystal.miller(node);
      int waves = miller.length / 3;
      Vector3 k = mesh.point(node);
      try (FileChannel out = SyntheticFiles.create(save.resolve("wfc" + (node + 1) + ".dat"))) {
        ByteBuffer point = put(buffer(44).putInt(node + 1), b * k.x(), b * k.y(), b * k.z());
        writeRecord(out, put(point.putInt(1).putInt(0), 1));
        writeRecord(out, buffer(16).putInt(waves).putInt(waves).putInt(1).putInt(bands));
        writeRecord(out, put(buffer(72), b, 0, 0, 0, b, 0, 0, 0, b));
        ByteBuffer indices = buffer(12L * waves);
        indices.asIntBuffer().put(miller);
        writeRecord(out, indices);
        for (int band = 0; band < bands; band++) {
          writeRecord(out, put(buffer(16L * waves), crystal.state(structure, node, band, miller)));
        }
      }
      points.append(
          """
          <ks_energies><k_point>%s</k_point><npw>%s</npw><eigenvalues>%s</eigenvalues>\
          <occupations>%s</occupations></ks_energies>
          """
              .formatted(Deck.exact(k), waves, "0 ".repeat(bands), "1 ".repeat(bands)));
    }
    String atoms =
        each(
            bands, n -> "<atom name=\"He\">" + Deck.exact(crystal.site(n).times(edge)) + "</atom>");
    Files.writeString(
        save.resolve("synthetic.upf"),
        "<UPF version=\"2.0.1\">\n<PP_HEADER element=\"He\" z_valence=\"2\"/>\n</UPF>\n");
    Files.writeString(
        save.resolve("data-file-schema.xml"),
        String.format(
            Locale.ROOT,
            """
            <espresso><general_info><creator VERSION="synthetic"/></general_info><output>
            <convergence_info><scf_conv><convergence_achieved>true</convergence_achieved></scf_conv></convergence_info>
            <atomic_species><species name="He"><pseudo_file>synthetic.upf</pseudo_file></species></atomic_species>
            <atomic_structure alat="%1$s"><atomic_positions>%2$s</atomic_positions>
            <cell><a1>%1$s 0 0</a1><a2>0 %1$s 0</a2><a3>0 0 %1$s</a3></cell></atomic_structure>
            <basis_set><ecutwfc>%3$s</ecutwfc></basis_set>
            <band_structure><nelec>%4$d</nelec>%5$s</band_structure></output></espresso>
            """,
            edge,
            atoms,
            crystal.cutoff() / Units.HARTREE,
            2 * bands,
            points));
  }

  /** Fortran puts the length of a record before it and after it. */
  private static void writeRecord(FileChannel out, ByteBuffer data) throws IOException {
    int length = data.capacity();
    write(out, buffer(8L + length).putInt(length).put(data.clear()).putInt(length));
  }
}
