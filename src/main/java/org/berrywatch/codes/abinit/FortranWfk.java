package org.berrywatch.codes.abinit;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Units;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Bands;
import org.berrywatch.dft.KMesh;
import org.berrywatch.io.BinaryFile;

/** A wavefunction file of Fortran records, each with its length in bytes before and after it. */
final class FortranWfk implements WfkFile {
  private static final int SIZES_RECORD = 240;
  private static final int PSEUDOPOTENTIAL_RECORD = 200;
  private static final int TITLE = 132;
  private static final int MAX_SHIFTS = 1000;

  private final BinaryFile file;

  /** Where the next value is, and where the current record's values end. */
  private long at;

  private long end = -4;

  FortranWfk(BinaryFile file) {
    this.file = file;
  }

  /** Goes to the start of the next record, and gives its length. */
  private int next() throws IOException {
    long start = end + 4;
    int length = file.bytes(start, 4).getInt();
    if (length < 0 || file.bytes(start + 4 + length, 4).getInt() != length) {
      throw new IOException("the record at byte " + start + " is damaged");
    }
    at = start + 4;
    end = at + length;
    return length;
  }

  private void next(long expected) throws IOException {
    int length = file.bytes(end + 4, 4).getInt();
    if (length != expected) {
      throw new IOException(
          "the record at byte %s has %s bytes where %s belong"
              .formatted(end + 4, length, expected));
    }
    next();
  }

  private long take(long bytes) throws IOException {
    at += bytes;
    if (at > end) {
      throw new IOException("a record of its header is too short");
    }
    return at - bytes;
  }

  private int[] ints(int count) throws IOException {
    return file.ints(take(4L * count), count);
  }

  private double[] wholes(int count) throws IOException {
    return Arrays.stream(ints(count)).asDoubleStream().toArray();
  }

  private double[] doubles(int count) throws IOException {
    return file.doubles(take(8L * count), count);
  }

  private String text(int length) throws IOException {
    return StandardCharsets.ISO_8859_1.decode(file.bytes(take(length), length)).toString().strip();
  }

  /** The names of the variables are ABINIT's own. */
  @Override
  public WfkHeader header(int content) throws IOException {
    end = -4;
    int first = file.bytes(0, 4).getInt();
    if (first != 14 && first != 16) {
      throw new IOException(
          "it is neither a little-endian Fortran file of ABINIT nor a netCDF file");
    }
    String version = text(next() - 8);
    int[] forms = ints(2);
    WfkHeader.requireForm(forms[0], forms[1], content);

    next(SIZES_RECORD);
    int[] sizes = ints(18);
    double[] reals = doubles(19);
    int[] more = ints(4);
    int natom = WfkHeader.requireCount("atoms", sizes[4], Structure.MAX_ATOMS);
    int nkpt = WfkHeader.requireCount("k-points", sizes[8], KMesh.MAX_POINTS);
    int nsppol = WfkHeader.requireCount("spin channels", sizes[11], 2);
    int nsym = WfkHeader.requireCount("symmetry operations", sizes[12], WfkHeader.MAX_OPERATIONS);
    int ntypat = WfkHeader.requireCount("types of atom", sizes[14], Structure.MAX_ATOMS);
    int mband = WfkHeader.requireCount("bands", more[3], Bands.MAX_BANDS);
    WfkHeader.requireGroundState(sizes[16], sizes[15], sizes[13] != ntypat);

    next();
    int[] istwfk = ints(nkpt);
    int[] nband = ints(nsppol * nkpt);
    int[] npw = ints(nkpt);
    take(4L * ntypat);
    double[] symafm = wholes(nsym);
    double[] symrel = wholes(9 * nsym);
    List<Integer> types = Arrays.stream(ints(natom)).mapToObj(type -> type - 1).toList();
    List<Vector3> kpt = WfkHeader.vectorsOf(doubles(3 * nkpt));
    // The occupations come again with the states. Their length is found from the record's end, as
    // versions pad them differently.
    long rest = 8L * (3 * nsym + ntypat + nkpt);
    take(Math.max(0, Math.min(end - at - rest, 8L * nsppol * nkpt * mband)));
    double[] tnons = doubles(3 * nsym);
    double[] znucl = doubles(ntypat);

    next();
    take(8);
    List<Vector3> xred = WfkHeader.vectorsOf(doubles(3 * natom));
    double etot = doubles(1)[0];

    next();
    int kptopt = ints(2)[0];
    double nelect = doubles(2)[0];
    Matrix3 kptrlatt = Matrix3.from(wholes(19), 1);
    take(24L * Math.max(0, more[1]));
    List<Vector3> shiftk =
        WfkHeader.vectorsOf(doubles(3 * Math.max(0, Math.min(more[2], MAX_SHIFTS))));

    double[] valences = new double[ntypat];
    var sums = new ArrayList<String>();
    for (int type = 0; type < ntypat; type++) {
      next(PSEUDOPOTENTIAL_RECORD);
      take(TITLE);
      valences[type] = doubles(2)[1];
      take(20);
      sums.add(text(32));
    }
    boolean paw = sizes[17] == 1;
    for (int onSite = 0; paw && onSite < 2; onSite++) {
      next();
    }
    return new WfkHeader(
        version,
        WfkHeader.cellOf(Arrays.copyOfRange(reals, 7, 16)),
        xred,
        types,
        WfkHeader.speciesOf(znucl, valences, sums),
        WfkHeader.operationsOf(symrel, tnons, symafm),
        new WfkHeader.Points(kpt, istwfk, npw, kptopt, kptrlatt, shiftk),
        new WfkHeader.Channels(nsppol, sizes[10], sizes[9], nband),
        new WfkHeader.Method(sizes[3], paw, reals[0] * Units.HARTREE, nelect),
        reals[3] * Units.HARTREE,
        etot);
  }

  @Override
  public List<Block> blocks(WfkHeader header) throws IOException {
    int points = header.points().k().size();
    int components = header.channels().components();
    var blocks = new ArrayList<Block>();
    for (int i = 0; i < header.channels().bands().length; i++) {
      int waves = header.points().waves()[i % points];
      int bands = header.channels().bands()[i];
      next(12);
      if (!Arrays.equals(ints(3), new int[] {waves, components, bands})) {
        throw new IOException(
            "k-point " + (i % points + 1) + " has other sizes than its header says");
      }
      next(12L * waves);
      long offset = at;
      next(16L * bands);
      blocks.add(
          new Block(
              i / points, i % points, waves, components, offset, doubles(bands), doubles(bands)));
      end += (bands - 1) * (16L * waves * components + 8);
      next(16L * waves * components);
    }
    return blocks;
  }

  @Override
  public int[] miller(Block block) throws IOException {
    return file.ints(block.offset(), 3 * block.waves());
  }

  @Override
  public void read(Block block, int band, double[] into) throws IOException {
    int count = 2 * block.waves() * block.components();
    long first = block.offset() + 12L * block.waves() + 8 + 16L * block.energies().length + 8;
    file.doubles(first + band * (8L * count + 8), into, count);
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
