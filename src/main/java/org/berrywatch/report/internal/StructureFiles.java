package org.berrywatch.report.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.internal.Geometry;
import org.berrywatch.io.Listing;
import org.berrywatch.io.OwnFile;
import org.berrywatch.report.Text;

/** Each run's structure as a CIF, in a folder beside its chain's result. */
public final class StructureFiles {
  public static final String NAME = "structures";

  private static final String FIRST_LINE = "# Written by berrywatch from result.json\n";
  private static final OwnFile FILE = OwnFile.beginningWith(FIRST_LINE);

  private StructureFiles() {}

  /**
   * The files are numbered along the path. Those of runs that the result no longer has are removed,
   * unless it has no runs at all. A file of the user's stays, also under such a name.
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
      if (run.structure() != null && FILE.mayReplace(folder.resolve(name))) {
        FILE.write(folder.resolve(name), cif(run.formula(), run.structure()));
      }
    }
    for (String name :
        written.isEmpty() || Files.notExists(folder) ? Set.<String>of() : Listing.names(folder)) {
      if (!written.contains(name)
          && name.matches("\\d+-.*\\.cif")
          && FILE.is(folder.resolve(name))) {
        Files.delete(folder.resolve(name));
      }
    }
  }

  private static String cif(String formula, Geometry structure) {
    var text = new StringBuilder(FIRST_LINE).append("data_").append(formula).append('\n');
    List<String> names =
        List.of("length_a", "length_b", "length_c", "angle_alpha", "angle_beta", "angle_gamma");
    List<Double> parameters = Geometry.parameters(structure.vectors());
    for (int i = 0; i < names.size(); i++) {
      text.append("_cell_")
          .append(names.get(i))
          .append(' ')
          .append(Text.fixed(parameters.get(i), 8))
          .append('\n');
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
      structure
          .positions()
          .get(atom)
          .forEach(x -> text.append(' ').append(Text.fixed(hand * x, 10)));
      text.append('\n');
    }
    return text.toString();
  }
}
