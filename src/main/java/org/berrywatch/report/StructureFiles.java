package org.berrywatch.report;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Geometry;
import org.berrywatch.io.AtomicFile;
import org.berrywatch.io.Fingerprint;
import org.berrywatch.io.Lines;
import org.berrywatch.io.Listing;

/** Each run's structure as a CIF, in a folder beside its chain's result. */
public final class StructureFiles {
  public static final String NAME = "structures";

  /** More than the CIF of the largest cell takes. */
  private static final int MAX_BYTES = 1 << 20;

  private StructureFiles() {}

  /**
   * The files are numbered along the path. Those of runs that the result no longer has are removed,
   * unless it has no runs at all. A file of the user's stays, also under such a name, and so does
   * one that the user has edited or renamed.
   */
  public static void write(Path folder, ChainResult result) throws IOException {
    if (Files.exists(folder) && !Files.isDirectory(folder)) {
      return;
    }
    var written = new HashSet<String>();
    for (ChainResult.RunFacts run : result.runs()) {
      String plain = run.name().replaceAll("[^A-Za-z0-9_.+-]+", "_");
      String name =
          (written.size() + 1) + "-" + plain.substring(Math.max(0, plain.length() - 100)) + ".cif";
      written.add(name);
      Path file = folder.resolve(name);
      if (run.structure() != null
          && (!Files.exists(file, LinkOption.NOFOLLOW_LINKS) || isUntouched(file))) {
        AtomicFile.write(file, signed(name, cif(run.formula(), run.structure())));
      }
    }
    for (String name :
        written.isEmpty() || Files.notExists(folder) ? Set.<String>of() : Listing.names(folder)) {
      if (!written.contains(name) && isUntouched(folder.resolve(name))) {
        Files.delete(folder.resolve(name));
      }
    }
  }

  /**
   * People edit and copy structures, so the first line has a check of the name and all the rest.
   */
  private static String signed(String name, String cif) {
    String check = new Fingerprint().add(name).add(cif).hex();
    return "# Written by berrywatch from result.json, check " + check + "\n" + cif;
  }

  private static boolean isUntouched(Path file) throws IOException {
    if (!Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)
        || !Files.isReadable(file)
        || !Listing.nameOf(file).endsWith(".cif")) {
      return false;
    }
    String text = Lines.head(file, MAX_BYTES);
    return text.equals(signed(Listing.nameOf(file), text.substring(text.indexOf('\n') + 1)));
  }

  private static String cif(String formula, Geometry structure) {
    var text = new StringBuilder("data_").append(formula).append('\n');
    List<String> names =
        List.of("length_a", "length_b", "length_c", "angle_alpha", "angle_beta", "angle_gamma");
    List<Double> parameters = Geometry.parameters(structure.vectors());
    for (int i = 0; i < names.size(); i++) {
      text.append("_cell_%s %s\n".formatted(names.get(i), PlainText.fixed(parameters.get(i), 8)));
    }
    text.append(
        """
        _symmetry_space_group_name_H-M 'P 1'
        loop_
        _symmetry_equiv_pos_as_xyz
        x,y,z
        loop_
        _atom_site_label
        _atom_site_type_symbol
        _atom_site_fract_x
        _atom_site_fract_y
        _atom_site_fract_z
        """);
    // A CIF's axes are right-handed, so those of a left-handed cell are all reversed.
    double hand = Math.signum(structure.vectors().determinant());
    for (int atom = 0; atom < structure.elements().size(); atom++) {
      String element = structure.elements().get(atom);
      text.append(element).append(atom + 1).append(' ').append(element);
      for (double x : structure.positions().get(atom)) {
        text.append(' ').append(PlainText.fixed(hand * x, 10));
      }
      text.append('\n');
    }
    return text.toString();
  }
}
