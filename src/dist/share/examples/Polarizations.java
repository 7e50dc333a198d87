import java.nio.file.Path;
import org.berrywatch.api.Berrywatch;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Status;

/** Prints the polarization of each chain that is named, or why it has none. */
public class Polarizations {
  public static void main(String[] folders) {
    Berrywatch berrywatch = new Berrywatch().withThreads(2);
    for (String folder : folders) {
      ChainResult result = berrywatch.compute(Path.of(folder));
      if (result.status() == Status.STABLE) {
        ChainResult.Polarization p = result.polarization();
        System.out.printf("%s: %s, %.3f uC/cm2%n", result.chain(), p.meaning(), p.magnitude());
      } else {
        System.out.printf("%s: %s%n", result.chain(), result.status());
      }
      result.findings().forEach(finding -> System.out.println("  " + finding.code()));
    }
  }
}
