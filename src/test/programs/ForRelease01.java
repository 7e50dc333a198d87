import java.nio.DoubleBuffer;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.OptionalLong;
import org.berrywatch.chain.*;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.*;
import org.berrywatch.flux.*;
import org.berrywatch.linalg.*;
import org.berrywatch.plan.Planner;

/** Uses what release 0.2 moved or reshaped. Its argument is a chain. */
public class ForRelease01 {
  public static void main(String[] args) throws Exception {
    Path folder = Path.of(args[0]);
    var codes = new Codes();
    var root = new Folder(folder);
    root.refresh(codes, resting -> false);
    var outlines = new Outlines(codes);
    Candidate chain = ChainFinder.in(root, codes, outlines).get(0);
    Member polar = chain.fixed().get(1);
    System.out.println(chain.equals(ChainFinder.ofFolder(folder, codes)) + " " + chain.key());
    System.out.println(polar.role() + " " + Role.of("BTO_np") + " " + chain.awaited(codes));
    System.out.println(outlines.of(polar).formula() + " " + outlines.forget(polar));
    System.out.println(RemedyFolder.attach(chain, List.of(), codes).equals(chain));
    System.out.println(Planner.deck(polar.folder(), codes).structure().formula());
    System.out.println(Finding.Code.values()[6].name() + " " + Manifest.text(List.of("a")));

    var computation =
        new Computation(
            true,
            true,
            Thresholds.DEFAULT,
            1,
            OptionalLong.empty(),
            Kernel::portable,
            (done, all) -> {},
            Clock.systemUTC());
    Inputs inputs = Inputs.of(chain, codes, "");
    ChainResult result = computation.of("x", chain, codes).recorded(inputs, List.of());
    System.out.printf("%s %.4f%n", result.status(), result.polarization().magnitude());

    Run run = codes.named(polar.code()).read(polar.results());
    MeshRun placed =
        MeshRun.of(
            "polar",
            run,
            Unfolding.of(run.sampling(), run.spin()),
            Filling.of(run).occupied(),
            Vector3.ZERO,
            run.augmentation().read(true),
            Kernel.portable());
    int bands = placed.occupied().get(0);
    DoubleBuffer room = TallMatrix.allocate((long) run.wavefunctions().mostPlaneWaves() * bands);
    BlochStates read = new StateReader().read(placed, 0, 1, room);
    var matrix = new TallMatrix(read.waves().size(), bands, room);
    ComplexMatrix overlap = ComplexMatrix.zero(bands, bands);
    Kernel.portable().addOverlap(matrix, matrix, overlap);
    System.out.printf("plain %.6f%n", overlap.data()[0]);
    if (placed.metric() == null) {
      return;
    }
    DoubleBuffer scratch = TallMatrix.allocate(BlochStates.PANEL * placed.projectorCount());
    ComplexMatrix projected =
        placed.metric().project(new BlochStates(read.k(), read.waves(), 1, matrix), scratch);
    ComplexMatrix term =
        placed.metric().term(projected, projected, AugmentedMetric.SAME_POINT, bands);
    System.out.printf("norm %.4f%n", overlap.data()[0] + term.data()[0]);
  }
}
