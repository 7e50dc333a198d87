package org.berrywatch.codes.qe;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import org.berrywatch.codes.qe.upf.Upf;
import org.berrywatch.crystal.Elements;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Units;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Filling;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.KPoints;
import org.berrywatch.dft.Printout;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Sampling;
import org.berrywatch.dft.Spin;
import org.berrywatch.io.Listing;
import org.berrywatch.io.Numbers;
import org.berrywatch.io.XmlNode;
import org.jspecify.annotations.Nullable;

/** Makes a {@link Printout} of a run in a text output, or of an XML file. */
final class PwPrintouts {
  private PwPrintouts() {}

  /** Empty if the run never got as far as its atoms, or has changed its cell. */
  static Optional<Printout> ofText(PwOutput log) {
    PwSummary summary = log.summary();
    List<String> labels = List.copyOf(log.valences().keySet());
    Structure structure = log.geometry().structure(summary.atoms(labels)).orElse(null);
    if (structure == null || !labels.containsAll(structure.labels())) {
      return Optional.empty();
    }
    List<Double> valences = structure.labels().stream().map(log.valences()::get).toList();
    Optional<PwStrings.Table> strings = summary.strings();
    Filling filling = null;
    Finding fault = null;
    try {
      Optional<String> failure = log.done() ? log.fault() : Optional.of("was killed");
      if (failure.isPresent()) {
        throw PwEvidence.unconverged(log, failure.get());
      }
      filling = summary.filling(valences.stream().mapToDouble(z -> z).sum());
      strings.ifPresent(table -> table.requireSound(log.file(), structure));
    } catch (RunProblem e) {
      fault = e.finding();
    }
    return Optional.of(
        new Printout(
            log.file(),
            log.started() == Long.MIN_VALUE ? OptionalLong.empty() : OptionalLong.of(log.started()),
            log.selfConsistent() ? Printout.Basis.OWN_LOOP : Printout.Basis.EARLIER_RUN,
            new Run(
                summary.setup(labels),
                structure,
                valences,
                summary.spin(),
                filling,
                inElectronVolts(log.energy()),
                strings
                    .map(table -> table.remarks(structure, log.geometry().alat()))
                    .orElse(List.of()),
                summary.keepsSymmetry(),
                strings.map(table -> table.phase(structure, valences)).stream().toList(),
                strings.isPresent()
                    ? strings.get().kpoints(structure, log.geometry().alat())
                    : KPoints.listed(
                        summary.kpoints(structure, log.geometry().alat()), null, structure),
                null),
            fault,
            null));
  }

  static Printout ofXml(Path file) throws IOException {
    var xml = new PwXml(file);
    Structure structure = xml.structure(Elements::of);
    Spin spin = xml.spin();
    Optional<XmlNode> berry = xml.section("output/electric_field/BerryPhase");
    List<Double> valences =
        berry.stream()
            .flatMap(node -> node.all("ionicPolarization").stream())
            .map(ion -> Numbers.parse(ion.textAt("charge")))
            .toList();
    Optional<PwStrings.Table> strings = berry.map(node -> strings(xml, node));
    Filling filling = null;
    Finding fault = null;
    try {
      new PwConvergence(xml).requireConverged();
      double valence =
          valences.isEmpty() ? xml.electrons() : valences.stream().mapToDouble(z -> z).sum();
      filling = Filling.of(xml.bands(), valence, spin, xml.sampling(structure).points());
      strings.ifPresent(table -> table.requireSound(file, structure));
    } catch (RunProblem e) {
      fault = e.finding();
    }
    Map<String, String> terms = PwHamiltonian.of(xml, List.of());
    return new Printout(
        file,
        OptionalLong.empty(),
        xml.atFixedDensity() ? Printout.Basis.EARLIER_RUN : Printout.Basis.OWN_LOOP,
        new Run(
            new Run.Setup(
                    QuantumEspresso.NAME,
                    xml.version(),
                    xml.functional(),
                    xml.cutoff(),
                    xml.usedPseudopotentials(),
                    terms)
                .withChecksums(Upf.checksums(Listing.parentOf(file), xml.usedPseudopotentials())),
            structure,
            valences,
            spin.kind(),
            filling,
            inElectronVolts(xml.atFixedDensity() ? Double.NaN : xml.totalEnergy()),
            strings.map(table -> table.remarks(structure, xml.alat())).orElse(List.of()),
            spin.timeReversal(),
            strings.map(table -> table.phase(structure, valences)).stream().toList(),
            strings.isPresent()
                ? strings.get().kpoints(structure, xml.alat())
                : kpoints(xml, structure),
            null),
        fault,
        null);
  }

  private static @Nullable KPoints kpoints(PwXml xml, Structure structure) {
    Sampling sampling = xml.sampling(structure);
    return KPoints.listed(sampling.points(), sampling.declared(), structure);
  }

  private static PwStrings.Table strings(PwXml xml, XmlNode berry) {
    var strings = new PwStrings();
    for (XmlNode string : berry.all("electronicPolarization")) {
      strings.add(
          string.textAt("spin").equals("2") ? 1 : 0,
          Numbers.parse(string.textAt("phase")),
          Numbers.parse(string.get("firstKeyPoint").attribute("weight")),
          Vector3.from(Numbers.exactly(3, string.textAt("firstKeyPoint")), 0));
    }
    XmlNode input = xml.section("input/electric_field").orElseThrow();
    return strings.table(
        Numbers.integer(input.textAt("electric_field_direction")) - 1,
        Numbers.integer(input.textAt("nk_per_string")) - 1,
        xml.spin().kind(),
        xml.version());
  }

  private static OptionalDouble inElectronVolts(double rydbergs) {
    return Double.isNaN(rydbergs)
        ? OptionalDouble.empty()
        : OptionalDouble.of(rydbergs * Units.HARTREE / 2);
  }
}
