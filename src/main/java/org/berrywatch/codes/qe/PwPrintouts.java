package org.berrywatch.codes.qe;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Filling;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.KMesh;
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
    double alat = log.geometry().alat();
    Optional<PwStrings> strings = summary.strings(structure, alat);
    Filling filling = null;
    Finding fault = null;
    try {
      Optional<String> failure = log.done() ? log.fault() : Optional.of("was killed");
      if (failure.isPresent()) {
        throw PwEvidence.unconverged(log, failure.get());
      }
      filling = summary.filling(valences.stream().mapToDouble(z -> z).sum());
      strings.ifPresent(table -> table.requireSound(log.file()));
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
                PwEvidence.inElectronVolts(log.energy()),
                List.of(),
                summary.keepsSymmetry(),
                strings.map(table -> table.phase(valences)).stream().toList(),
                strings.isPresent()
                    ? strings.get().kpoints()
                    : KPoints.listed(summary.kpoints(structure, alat), null, structure),
                null),
            fault,
            null));
  }

  static Printout ofXml(Path file) throws IOException {
    var xml = new PwXml(file);
    Structure structure = xml.structure();
    Spin spin = xml.spin();
    Optional<XmlNode> berry = xml.section("output/electric_field/BerryPhase");
    List<Double> valences =
        berry.stream()
            .flatMap(node -> node.all("ionicPolarization").stream())
            .map(ion -> Numbers.parse(ion.textAt("charge")))
            .toList();
    Optional<PwStrings> strings = berry.map(node -> strings(xml, node, structure));
    Filling filling = null;
    Finding fault = null;
    try {
      new PwConvergence(xml).requireConverged();
      double valence =
          valences.isEmpty() ? xml.electrons() : valences.stream().mapToDouble(z -> z).sum();
      filling = Filling.of(xml.bands(), valence, spin, xml.sampling(structure).points());
      strings.ifPresent(table -> table.requireSound(file));
    } catch (RunProblem e) {
      fault = e.finding();
    }
    Run.Setup setup = xml.setup(Listing.parentOf(file), xml.usedPseudopotentials(), List.of());
    return new Printout(
        file,
        OptionalLong.empty(),
        xml.atFixedDensity() ? Printout.Basis.EARLIER_RUN : Printout.Basis.OWN_LOOP,
        new Run(
            setup,
            structure,
            valences,
            spin.kind(),
            filling,
            PwEvidence.inElectronVolts(xml.atFixedDensity() ? Double.NaN : xml.totalEnergy()),
            List.of(),
            spin.timeReversal(),
            strings.map(table -> table.phase(valences)).stream().toList(),
            strings.isPresent() ? strings.get().kpoints() : kpoints(xml, structure),
            null),
        fault,
        null);
  }

  private static @Nullable KPoints kpoints(PwXml xml, Structure structure) {
    Sampling sampling = xml.sampling(structure);
    return KPoints.listed(sampling.points(), sampling.declared(), structure);
  }

  private static PwStrings strings(PwXml xml, XmlNode berry, Structure structure) {
    List<PwStrings.Row> rows =
        berry.all("electronicPolarization").stream()
            .limit(KMesh.MAX_POINTS)
            .map(PwPrintouts::row)
            .toList();
    return new PwStrings(
        rows,
        xml.stringAxis(),
        xml.stringPoints(),
        xml.spin().kind(),
        xml.version(),
        structure,
        xml.alat());
  }

  private static PwStrings.Row row(XmlNode string) {
    return new PwStrings.Row(
        string.textAt("spin").equals("2") ? 1 : 0,
        Numbers.parse(string.textAt("phase")),
        Numbers.parse(string.get("firstKeyPoint").attribute("weight")),
        Vector3.from(Numbers.exactly(3, string.textAt("firstKeyPoint")), 0));
  }
}
