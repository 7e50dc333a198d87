import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.berrywatch.api.Berrywatch;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Meaning;
import org.berrywatch.chain.PolarizationMethod;
import org.berrywatch.chain.Status;
import org.berrywatch.flux.MemoryPlan;
import org.berrywatch.flux.Thresholds;

/** Uses every Java name that the manual shows. Users' programs break if this one has to change. */
public class PromisedNames {
  /** Takes the folder of a chain with wavefunctions, and that of one with printed phases. */
  public static void main(String[] folders) {
    Path chain = Path.of(folders[0]);
    Berrywatch plain =
        new Berrywatch()
            .withThreads(2)
            .withMemory(1L << 28)
            .withThresholds(new Thresholds(0.15, 2.8, 0.5));
    ChainResult result = plain.compute(chain);
    ChainResult.Polarization p = result.polarization();
    System.out.printf(
        "%s %s %s %.1f %.1f%n",
        result.chain(),
        result.status() == Status.STABLE,
        p.meaning() == Meaning.SPONTANEOUS,
        p.magnitude(),
        p.extrapolated().magnitude());
    System.out.println(Berrywatch.json(result).contains("\"stable\""));
    System.out.println(Berrywatch.text(result).startsWith(result.chain()));
    System.out.println(Berrywatch.html(result).contains("<html"));

    System.out.println(plain.compute(chain.resolve("nonpolar"), chain.resolve("polar")).status());
    System.out.println(plain.fromOpposite().compute(List.of(chain.resolve("polar"))).status());
    System.out.println(
        plain.withMethod(PolarizationMethod.PHASES).compute(Path.of(folders[1])).method());
    var finding = plain.compute(chain.resolve("polar")).findings().get(0);
    System.out.println(finding.severity() + " " + finding.code());
    System.out.println(finding.message().isEmpty() || finding.remedy().isEmpty());

    try {
      plain.compute(chain.resolve("absent"));
    } catch (IllegalArgumentException e) {
      System.out.println("no such path");
    }
    try {
      plain.withMemory(1).compute(chain);
    } catch (MemoryPlan.TooSmall e) {
      System.out.println("too small");
    }
    try {
      Thread.currentThread().interrupt();
      plain.compute(chain);
    } catch (CancellationException e) {
      System.out.println("cancelled");
    }
  }
}
