package org.berrywatch.codes.abinit;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Units;
import org.berrywatch.dft.KMesh;

/**
 * A wavefunction file in netCDF. Its arrays are padded to the most bands and plane waves of any
 * k-point.
 */
record NetcdfWfk(Netcdf file) implements WfkFile {
  private static final String STATES = "coefficients_of_wavefunctions";
  private static final String WAVES = "reduced_coordinates_of_plane_waves";

  private int[] ints(String name) throws IOException {
    return Arrays.stream(file.numbers(name)).mapToInt(value -> (int) value).toArray();
  }

  private int whole(String name) throws IOException {
    return ints(name)[0];
  }

  private double real(String name) throws IOException {
    return file.numbers(name)[0];
  }

  @Override
  public WfkHeader header(int content) throws IOException {
    double[] numbers = file.numbers("atomic_numbers");
    WfkHeader.requireForm(whole("headform"), whole("fform"), content);
    boolean mixedAtoms = file.dimension("npsp") != numbers.length;
    WfkHeader.requireGroundState(whole("pertcase"), whole("occopt"), mixedAtoms);
    WfkHeader.requireCount("k-points", file.dimension("number_of_kpoints"), KMesh.MAX_POINTS);
    WfkHeader.requireCount(
        "symmetry operations", file.shape("symafm")[0], WfkHeader.MAX_OPERATIONS);
    int types = WfkHeader.requireCount("types of atom", numbers.length, Structure.MAX_ATOMS);
    String text = file.text("md5_pseudos");
    int width = text.length() / types;
    List<String> sums =
        IntStream.range(0, types)
            .mapToObj(i -> text.substring(i * width, (i + 1) * width))
            .toList();
    return new WfkHeader(
        file.text("codvsn").strip(),
        WfkHeader.cellOf(file.numbers("primitive_vectors")),
        WfkHeader.vectorsOf(file.numbers("reduced_atom_positions")),
        Arrays.stream(ints("atom_species")).mapToObj(type -> type - 1).toList(),
        WfkHeader.speciesOf(numbers, file.numbers("zionpsp"), sums),
        WfkHeader.operationsOf(
            file.numbers("reduced_symmetry_matrices"),
            file.numbers("reduced_symmetry_translations"),
            file.numbers("symafm")),
        new WfkHeader.Points(
            WfkHeader.vectorsOf(file.numbers("reduced_coordinates_of_kpoints")),
            ints("istwfk"),
            ints("number_of_coefficients"),
            whole("kptopt"),
            Matrix3.from(file.numbers("kptrlatt"), 0),
            WfkHeader.vectorsOf(file.numbers("shiftk"))),
        new WfkHeader.Channels(
            file.dimension("number_of_spins"),
            file.dimension("number_of_spinor_components"),
            file.dimension("number_of_components"),
            ints("number_of_states")),
        new WfkHeader.Method(
            whole("ixc"),
            whole("usepaw") == 1,
            real("kinetic_energy_cutoff") * Units.HARTREE,
            real("nelect")),
        real("ecut_eff") * Units.HARTREE,
        real("etot"));
  }

  @Override
  public List<Block> blocks(WfkHeader header) throws IOException {
    file.requireWhole();
    int points = header.points().k().size();
    int[] bands = header.channels().bands();
    int mostBands = file.dimension("max_number_of_states");
    int mostWaves = file.dimension("max_number_of_coefficients");
    int components = header.channels().components();
    double[] energies = file.numbers("eigenvalues");
    double[] occupations = file.numbers("occupations");
    if (!Arrays.equals(
            file.shape(STATES),
            new int[] {header.channels().stored(), points, mostBands, components, mostWaves, 2})
        || !Arrays.equals(file.shape(WAVES), new int[] {points, mostWaves, 3})
        || energies.length != (long) bands.length * mostBands
        || Arrays.stream(bands).anyMatch(count -> count > mostBands)
        || Arrays.stream(header.points().waves()).anyMatch(count -> count > mostWaves)) {
      throw new IOException("its arrays have other sizes than its header says");
    }
    var blocks = new ArrayList<Block>();
    for (int i = 0; i < bands.length; i++) {
      int first = i * mostBands;
      int waves = header.points().waves()[i % points];
      double[] levels = Arrays.copyOfRange(energies, first, first + bands[i]);
      double[] filled = Arrays.copyOfRange(occupations, first, first + bands[i]);
      blocks.add(new Block(i / points, i % points, waves, components, 0, levels, filled));
    }
    return blocks;
  }

  @Override
  public int[] miller(Block block) throws IOException {
    return file.ints(WAVES, new int[] {block.k()}, block.waves());
  }

  @Override
  public void read(Block block, int band, double[] into) throws IOException {
    for (int component = block.components() - 1; component >= 0; component--) {
      file.doubles(
          STATES, new int[] {block.channel(), block.k(), band, component}, block.waves(), into);
      if (component > 0) {
        System.arraycopy(into, 0, into, 2 * block.waves(), 2 * block.waves());
      }
    }
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
