package org.berrywatch.compute;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.chain.Version;
import org.berrywatch.compute.path.Compatibility;
import org.berrywatch.compute.path.Measurement;
import org.berrywatch.compute.path.NamedRun;
import org.berrywatch.compute.path.SettingsDescription;
import org.berrywatch.compute.phases.PhaseMeshes;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.dft.Electrostatics;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.PotentialNames;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.Setting;
import org.berrywatch.dft.Spin;

/** The paragraph that says how a number was got, for a paper, and the papers that it cites. */
final class MethodsParagraph {
  private static final Map<String, Citations> CODES =
      Map.of("pw.x", Citations.ESPRESSO, "VASP", Citations.VASP, "ABINIT", Citations.ABINIT);

  private final StringBuilder text = new StringBuilder();
  private final Set<Citations> cited = new LinkedHashSet<>();

  MethodsParagraph(List<NamedRun> runs, Measurement measured, boolean fromOpposite) {
    NamedRun last = runs.get(runs.size() - 1);
    // Another code's phase.json says nothing of its settings.
    if (CODES.containsKey(last.setup().code())) {
      calculations(last);
      if (!Compatibility.differences(runs).isEmpty()) {
        text.append("These are the settings of the last structure; those of the others differ. ");
      }
    }
    String structures = runs.size() + (runs.size() == 1 ? " structure" : " structures");
    String path =
        fromOpposite
            ? "from the opposite domain through " + structures + ", counted from the halfway point"
            : "along a path of " + structures;
    Measurement.Flux flux = measured.flux();
    if (flux == null) {
      phases(path, measured.stable());
      text.append(new PhaseMeshes(runs).inWords());
    } else {
      flux(path, flux);
    }
  }

  /** Adds what was done to the value after it was measured, which its notes record. */
  void corrections(List<Finding> findings) {
    List<Finding.Code> notes =
        findings.stream()
            .filter(finding -> finding.severity() == Finding.Severity.NOTE)
            .map(Finding::code)
            .toList();
    if (notes.contains(Finding.Code.OFF_POLAR_AXIS)) {
      text.append(" The component that the symmetry of the end structures forbids was left out.");
    }
    if (notes.contains(Finding.Code.SLAB_DIPOLE_DIFFERS)) {
      text.append(" The component across the sheet is the dipole that the code printed.");
    }
  }

  private void phases(String path, boolean stable) {
    text.append("The change of polarization was obtained from the Berry phases");
    text.append(cite(Citations.KING_SMITH));
    text.append(" that the code printed, " + path + ", with berrywatch " + Version.NUMBER + ".");
    if (stable) {
      text.append(" In each step, only one branch was within reach of the atoms' displacements.");
    }
  }

  private void flux(String path, Measurement.Flux flux) {
    KMesh mesh = flux.mesh();
    text.append("The change of polarization was computed by Berry flux diagonalization");
    text.append(cite(Citations.BONINI, Citations.POTESHMAN));
    text.append(" with berrywatch " + Version.NUMBER);
    text.append(", on a " + mesh.n1() + "×" + mesh.n2() + "×" + mesh.n3());
    text.append(
        mesh.offset().norm() == 0
            ? " Γ-centred k-point mesh, "
            : " k-point mesh shifted by " + mesh.offset() + " steps, ");
    text.append(path + ".");
    if (flux.augmenting().used() || !flux.augmenting().isWhole()) {
      String how = flux.augmenting().used() ? "included in" : "left out of";
      text.append(" The augmentation charges were " + how + " the overlaps.");
    }
    List<Integer> coarse = flux.dense() == null ? List.of(0, 1, 2) : flux.dense().unstableAxes();
    if (coarse.size() < 3) {
      text.append(
          " The value was extrapolated to dense strings of k-points from links of one and of two"
              + " mesh steps");
      String axes = coarse.stream().map(Lattice::axisName).collect(Collectors.joining(" and "));
      text.append(
          coarse.isEmpty() ? "." : ", except along " + axes + ", where the mesh is too coarse.");
    }
  }

  private void calculations(NamedRun run) {
    Run.Setup setup = run.setup();
    SettingsDescription words = run.settings();
    String code = setup.code().equals("pw.x") ? "Quantum ESPRESSO" : setup.code();
    text.append("Density-functional calculations were made with " + code + " " + setup.version());
    text.append(cite(Objects.requireNonNull(CODES.get(setup.code()))));
    String functional = words.functional();
    text.append(", using the " + functional + " functional" + papersOn(functional));
    String dispersion = words.dispersion();
    if (!dispersion.isEmpty()) {
      text.append(", the " + dispersion + " dispersion correction" + papersOn(dispersion));
    }
    text.append(words.hubbard().isEmpty() ? "" : ", a Hubbard correction with " + words.hubbard());
    text.append(words.hasSpinOrbit() ? ", spin-orbit coupling" : "");
    text.append(run.run().spin() == Spin.Kind.COLLINEAR ? ", collinear spins" : "");
    text.append(run.run().spin() == Spin.Kind.NONCOLLINEAR ? ", spinors" : "");
    text.append(String.format(Locale.ROOT, " and a plane-wave cutoff of %.0f eV", setup.cutoff()));
    for (double cutoff : words.densityCutoffs()) {
      text.append(" (" + Math.round(cutoff) + " eV for the density)");
    }
    text.append(". ");
    if (!setup.pseudopotentials().isEmpty()) {
      text.append(
          setup.pseudopotentials().values().stream()
              .map(PotentialNames::withoutFingerprint)
              .distinct()
              .collect(Collectors.joining(", ", "The potentials were ", ". ")));
    }
    for (Setting width : words.smearing()) {
      text.append("Occupations were smeared by " + width.shown() + ". ");
    }
    Electrostatics around = Electrostatics.of(setup);
    text.append(around.isolated() ? "The cell was shielded from its periodic images. " : "");
    text.append(around.field() ? "An electric field was applied. " : "");
  }

  private String papersOn(String theory) {
    return switch (theory) {
      case "PBE" -> cite(Citations.PBE);
      case "PBEsol" -> cite(Citations.PBESOL);
      case "DFT-D3" -> cite(Citations.D3);
      case "DFT-D3(BJ)" -> cite(Citations.D3) + cite(Citations.D3_BJ);
      default -> "";
    };
  }

  private String cite(Citations... papers) {
    cited.addAll(List.of(papers));
    return Stream.of(papers).map(Citations::cited).collect(Collectors.joining("; ", " [", "]"));
  }

  String paragraph() {
    return text.toString();
  }

  String bibtex() {
    return cited.stream().map(Citations::bibtex).collect(Collectors.joining("\n"));
  }
}
