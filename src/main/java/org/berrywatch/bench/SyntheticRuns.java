package org.berrywatch.bench;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.berrywatch.chain.Manifest;
import org.berrywatch.crystal.Units;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.KMesh;

/** Writes a {@link GaussianCrystal} as a chain of runs in a DFT code's own formats. */
public record SyntheticRuns(GaussianCrystal crystal, Format format) {
  /** The file formats. */
  public enum Format {
    PW,
    WAVECAR,
    WAVECAR_DOUBLE
  }

  public void writeTo(Path folder) throws IOException {
    int last = crystal.structures() - 1;
    var names = new ArrayList<String>();
    for (int s = 0; s <= last; s++) {
      names.add(s == 0 ? "nonpolar" : s == last ? "polar" : "interp_" + s);
    }
    // The ions stand still, so geometry could not order these runs.
    Files.writeString(
        Files.createDirectories(folder).resolve(Manifest.NAME),
        "# Synthetic runs from 'berrywatch bench'. No DFT code made them.\n" + Manifest.text(names),
        StandardOpenOption.CREATE_NEW);
    for (int s = 0; s <= last; s++) {
      Path run = Files.createDirectory(folder.resolve(names.get(s)));
      if (format == Format.PW) {
        writePw(Files.createDirectory(run.resolve("synthetic.save")), s);
      } else {
        writeVasp(run, s);
      }
    }
  }

  private static String numbers(Vector3 v) {
    return v.x() + " " + v.y() + " " + v.z();
  }

  private static String each(int count, IntFunction<String> line) {
    return IntStream.range(0, count).mapToObj(line).collect(Collectors.joining("\n"));
  }

  private static ByteBuffer buffer(long bytes) {
    return ByteBuffer.allocate(Math.toIntExact(bytes)).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static FileChannel create(Path file) throws IOException {
    return FileChannel.open(file, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
  }

  /** The whole buffer, with any padding. */
  private static void write(FileChannel out, ByteBuffer buffer) throws IOException {
    for (buffer.clear(); buffer.hasRemaining(); ) {
      out.write(buffer);
    }
  }

  private static ByteBuffer put(ByteBuffer buffer, double... values) {
    buffer.asDoubleBuffer().put(values);
    return buffer.position(buffer.position() + 8 * values.length);
  }

  private void writePw(Path save, int structure) throws IOException {
    KMesh mesh = crystal.mesh();
    int bands = crystal.bands();
    double edge = crystal.edge() / Units.BOHR;
    double b = 2 * Math.PI / edge;
    var points = new StringBuilder();
    for (int node = 0; node < mesh.size(); node++) {
      int[] miller = crystal.miller(node);
      int waves = miller.length / 3;
      Vector3 k = mesh.point(node);
      try (FileChannel out = create(save.resolve("wfc" + (node + 1) + ".dat"))) {
        ByteBuffer head = buffer(164 + 12L * waves);
        put(
                put(head.putInt(44).putInt(node + 1), b * k.x(), b * k.y(), b * k.z())
                    .putInt(1)
                    .putInt(0),
                1)
            .putInt(44);
        head.putInt(16).putInt(waves).putInt(waves).putInt(1).putInt(bands).putInt(16);
        put(head.putInt(72), b, 0, 0, 0, b, 0, 0, 0, b).putInt(72).putInt(12 * waves);
        Arrays.stream(miller).forEach(head::putInt);
        write(out, head.putInt(12 * waves));
        for (int band = 0; band < bands; band++) {
          write(
              out,
              put(
                      buffer(8 + 16L * waves).putInt(16 * waves),
                      crystal.state(structure, node, band, miller))
                  .putInt(16 * waves));
        }
      }
      points.append(
          "<ks_energies><k_point>"
              + numbers(k)
              + "</k_point><npw>"
              + waves
              + "</npw><eigenvalues>"
              + "0 ".repeat(bands)
              + "</eigenvalues><occupations>"
              + "1 ".repeat(bands)
              + "</occupations></ks_energies>\n");
    }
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
            each(
                bands,
                n -> "<atom name=\"He\">" + numbers(crystal.site(n).times(edge)) + "</atom>"),
            crystal.cutoff() / Units.HARTREE,
            2 * bands,
            points));
  }

  private void writeVasp(Path run, int structure) throws IOException {
    KMesh mesh = crystal.mesh();
    int bands = crystal.bands();
    double edge = crystal.edge();
    int size = format == Format.WAVECAR ? 8 : 16;
    long length =
        size
            * (long)
                IntStream.range(0, mesh.size())
                    .map(node -> crystal.miller(node).length / 3)
                    .max()
                    .orElseThrow();
    try (FileChannel out = create(run.resolve("WAVECAR"))) {
      write(out, put(buffer(length), (double) length, 1, size == 8 ? 45200 : 45210));
      write(
          out,
          put(
              buffer(length),
              mesh.size(),
              bands,
              crystal.cutoff(),
              edge,
              0,
              0,
              0,
              edge,
              0,
              0,
              0,
              edge));
      for (int node = 0; node < mesh.size(); node++) {
        int[] miller = crystal.miller(node);
        Vector3 k = mesh.point(node);
        ByteBuffer head = put(buffer(length), miller.length / 3.0, k.x(), k.y(), k.z());
        IntStream.range(0, bands).forEach(band -> put(head, 0, 0, 1));
        write(out, head);
        for (int band = 0; band < bands; band++) {
          ByteBuffer record = buffer(length);
          for (double value : crystal.state(structure, node, band, miller)) {
            if (size == 8) {
              record.putFloat((float) value);
            } else {
              record.putDouble(value);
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
            each(mesh.size(), node -> "<v>" + numbers(mesh.point(node)) + "</v>"),
            2 * bands,
            each(bands, n -> "<rc><c>He</c><c>1</c></rc>"),
            bands,
            edge,
            each(bands, n -> "<v>" + numbers(crystal.site(n)) + "</v>")));
  }
}
