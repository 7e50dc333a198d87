package org.berrywatch.compute;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Version;
import org.berrywatch.compute.path.Compatibility;
import org.berrywatch.compute.path.Measurement;
import org.berrywatch.compute.path.NamedRun;
import org.berrywatch.compute.path.SettingsDescription;
import org.berrywatch.compute.phases.PhaseMeshes;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.dft.Electrostatics;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.Setting;
import org.berrywatch.dft.Spin;

/** The paragraph that says how a number was got, for a paper, and the papers that it cites. */
final class MethodsParagraph {
  private static final Map<String, Citations> CODES =
      Map.of("pw.x", Citations.ESPRESSO, "VASP", Citations.VASP, "ABINIT", Citations.ABINIT);

  private final StringBuilder text = new StringBuilder();
  private final Set<Citations> cited = new LinkedHashSet<>();

  MethodsParagraph(
      List<NamedRun> runs, Measurement measured, ChainResult.Polarization p, boolean fromOpposite) {
    NamedRun last = runs.get(runs.size() - 1);
    // Another code's phase.json says nothing of its settings.
    if (CODES.containsKey(last.setup().code())) {
      calculations(last);
      if (!Compatibility.differences(runs).isEmpty()) {
        text.append("These are the settings of the last structure; those of the others differ. ");
      }
    }
    Measurement.Flux flux = measured.flux();
    String path =
        (fromOpposite ? "from the opposite domain through " : "along a path of ")
            + runs.size()
            + (runs.size() == 1 ? " structure" : " structures")
            + (fromOpposite ? ", counted from the halfway point" : "");
    if (flux == null) {
      text.append("The change of polarization was obtained from the Berry phases")
          .append(cite(Citations.KING_SMITH))
          .append(" that the code printed, ")
          .append(path)
          .append(", with berrywatch " + Version.NUMBER + ".")
          .append(
              measured.stable()
                  ? " In each step, only one branch was within reach of the atoms' displacements."
                  : "")
          .append(new PhaseMeshes(runs).inWords());
      return;
    }
    KMesh mesh = flux.mesh();
    text.append("The change of polarization was computed by Berry flux diagonalization")
        .append(cite(Citations.BONINI, Citations.POTESHMAN))
        .append(
            " with berrywatch "
                + Version.NUMBER
                + ", on a "
                + mesh.n1()
                + "×"
                + mesh.n2()
                + "×"
                + mesh.n3())
        .append(
            mesh.offset().norm() == 0
                ? " Γ-centred k-point mesh, "
                : " k-point mesh shifted by " + mesh.offset() + " steps, ")
        .append(path)
        .append('.');
    if (flux.augmenting().used() || !flux.augmenting().isWhole()) {
      text.append(" The augmentation charges were ")
          .append(flux.augmenting().used() ? "included in" : "left out of")
          .append(" the overlaps.");
    }
    List<Integer> coarse =
        p.extrapolated() == null ? List.of(0, 1, 2) : p.extrapolated().unchangedAxes();
    if (coarse.size() < 3) {
      text.append(
              " The value for dense strings of k-points was extrapolated from links of one and of"
                  + " two mesh steps")
          .append(
              coarse.isEmpty()
                  ? "."
                  : ", except along "
                      + coarse.stream().map(Lattice::axisName).collect(Collectors.joining(" and "))
                      + ", where the mesh is too coarse.");
    }
  }

  private void calculations(NamedRun run) {
    Run.Setup setup = run.setup();
    var words = new SettingsDescription(setup);
    text.append("Density-functional calculations were made with ")
        .append(
            (setup.code().equals("pw.x") ? "Quantum ESPRESSO" : setup.code())
                + " "
                + setup.version())
        .append(cite(Objects.requireNonNull(CODES.get(setup.code()))))
        .append(", using the " + words.functional() + " functional")
        .append(
            words.functional().equals("PBE")
                ? cite(Citations.PBE)
                : words.functional().equals("PBEsol") ? cite(Citations.PBESOL) : "");
    if (!words.dispersion().isEmpty()) {
      text.append(", the " + words.dispersion() + " dispersion correction")
          .append(
              switch (words.dispersion()) {
                case "DFT-D3" -> cite(Citations.D3);
                case "DFT-D3(BJ)" -> cite(Citations.D3) + cite(Citations.D3_BJ);
                default -> "";
              });
    }
    text.append(words.hubbard().isEmpty() ? "" : ", a Hubbard correction with " + words.hubbard())
        .append(words.hasSpinOrbit() ? ", spin-orbit coupling" : "")
        .append(
            run.run().spin() == Spin.Kind.COLLINEAR
                ? ", collinear spins"
                : run.run().spin() == Spin.Kind.NONCOLLINEAR ? ", spinors" : "")
        .append(
            " and a plane-wave cutoff of "
                + String.format(Locale.ROOT, "%.0f", setup.cutoff())
                + " eV");
    setup.about(Setting.Topic.BASIS).stream()
        .filter(setting -> setting.name().matches("ecutrho|pawecutdg") && setting.number() != null)
        .forEach(
            setting ->
                text.append(
                    " ("
                        + Math.round(Objects.requireNonNull(setting.number()))
                        + " eV for the density)"));
    text.append(". ");
    if (!setup.pseudopotentials().isEmpty()) {
      text.append("The potentials were ")
          .append(
              setup.pseudopotentials().values().stream()
                  .map(SettingsDescription::withoutFingerprint)
                  .distinct()
                  .collect(Collectors.joining(", ")))
          .append(". ");
    }
    setup.about(Setting.Topic.SMEARING).stream()
        .filter(
            width ->
                width.unit().equals("eV")
                    && !setup.hamiltonian().getOrDefault("ISMEAR", "").matches("-[2-5]")
                    && !setup.hamiltonian().getOrDefault("occopt", "").matches("[12]"))
        .forEach(width -> text.append("Occupations were smeared by " + width.shown() + ". "));
    Electrostatics around = Electrostatics.of(setup);
    text.append(around.isolated() ? "The cell was shielded from its periodic images. " : "")
        .append(around.field() ? "An electric field was applied. " : "");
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
