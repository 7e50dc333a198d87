package org.berrywatch.inputs;

import static org.berrywatch.inputs.FittedSettings.text;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Slab;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vacuum;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.match.Alignment;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.inputs.FittedSettings.Moments;
import org.berrywatch.inputs.TemplateFitter.Use;
import org.jspecify.annotations.Nullable;

/** Fits one template to one crystal. A setting that cannot be carried over is refused by name. */
final class Fitting {
  private static final String TAKE_IT_OUT =
      "Take that out of the template, or give the template the atoms and species that it was"
          + " written for.";

  private final TemplateFitter fitter;
  private final Template template;
  private final Template.Counts counts;
  private final InputStructure crystal;
  private final Structure structure;
  private final Moments moments;
  private final List<Site> sites = new ArrayList<>();
  private final List<InputAdvice> advice = new ArrayList<>();

  /** The template's own structure. */
  private final @Nullable Structure own;

  Fitting(TemplateFitter fitter, InputStructure crystal) {
    this.fitter = fitter;
    this.crystal = crystal;
    template = fitter.template();
    counts = template.counts();
    own = template.structure();
    structure = crystal.structure();
    boolean collinear = crystal.isCollinear() && !counts.spinors();
    Moments given = collinear ? Moments.CRYSTAL_COLLINEAR : Moments.CRYSTAL_NONCOLLINEAR;
    moments = crystal.moments().isEmpty() ? Moments.TEMPLATE : given;
    findSites();
  }

  private void findSites() {
    var supplied = new HashMap<Species, Species>();
    Vector3 axis = crystal.axis();
    for (Site site : new Counterparts(template, crystal).sites()) {
      Vector3 moment =
          switch (moments) {
            case TEMPLATE -> site.moment();
            case CRYSTAL_COLLINEAR ->
                new Vector3(0, 0, crystal.moments().get(sites.size()).dot(axis));
            case CRYSTAL_NONCOLLINEAR -> crystal.moments().get(sites.size());
          };
      // Adding zero turns −0.0 into 0.0, which records would tell apart.
      Vector3 rounded = Vector3.of(i -> Math.rint(1e4 * moment.get(i)) / 1e4 + 0.0);
      sites.add(
          new Site(
              supplied.computeIfAbsent(site.species(), this::supplied), rounded, site.settings()));
    }
  }

  private Species supplied(Species species) {
    return fitter.library().map(library -> species.with(library.of(species))).orElse(species);
  }

  List<Path> potentialFiles() {
    return sites.stream()
        .flatMap(site -> site.species().potential().stream())
        .map(Potential::file)
        .distinct()
        .sorted()
        .toList();
  }

  FittedSettings settings() {
    if (moments != Moments.TEMPLATE) {
      note(
          "The moments start as the magnetic CIF has them, %s.",
          moments == Moments.CRYSTAL_COLLINEAR ? "collinear" : "as spinors");
    }
    List<String> order = template.listed().stream().map(site -> site.species().label()).toList();
    Comparator<Species> asListed =
        Comparator.comparingInt(
            kind -> order.contains(kind.label()) ? order.indexOf(kind.label()) : order.size());
    List<Species> species = sites.stream().map(Site::species).distinct().sorted(asListed).toList();
    noteUnlisted(species);
    noteMergedLabels();
    noteMoments();
    for (Template.ByNumber setting : template.byNumber()) {
      // The crystal's own moments replace a list of those.
      if (moments == Moments.TEMPLATE || !setting.isMoments()) {
        check(setting, species.size());
      }
    }
    Optional<Slab> slab = slab();
    var totals = new LinkedHashMap<String, Double>();
    counts.totals().forEach((name, value) -> totals.put(name, total(name, value)));
    OptionalInt bands = bands(totals);
    if (fitter.use() != Use.REMEDY) {
      advice.forEach(InputAdvice::requireNoWarning);
    }
    Optional<KMesh> mesh = template.meshFor(structure);
    return new FittedSettings(
        structure, sites, species, moments, bands, totals, mesh, netMoment(), slab, advice);
  }

  /** A campaign's inputs are hashed, so it keeps its own way of adding empty bands. */
  private boolean isCampaign() {
    return fitter.use() == Use.CAMPAIGN || fitter.use() == Use.FALLBACK;
  }

  private void noteUnlisted(List<Species> species) {
    var unlisted = new ArrayList<>(species.stream().map(Species::element).toList());
    unlisted.removeAll(template.listed().stream().map(site -> site.species().element()).toList());
    if (template.hasMoments() && !unlisted.isEmpty()) {
      note(
          "The template does not list %s, so it gives those atoms no moment and no U of their own.",
          String.join(", ", unlisted));
    }
  }

  private void noteMergedLabels() {
    var labels = new HashMap<Site, String>();
    for (int i = 0; i < sites.size(); i++) {
      String label = structure.atoms().get(i).label();
      String other = labels.computeIfAbsent(sites.get(i), site -> label);
      if (!other.equals(label)) {
        advice.add(mergedLabels(other, label));
        return;
      }
    }
  }

  private void noteMoments() {
    boolean fixesTotal =
        template.dialect().needsTotalMoment() || counts.totals().containsKey(counts.momentName());
    if (moments == Moments.CRYSTAL_COLLINEAR && netMoment() != 0 && fixesTotal) {
      advice.add(measuredTotalMoment());
    } else if (moments == Moments.TEMPLATE
        && crystal.fromMagneticInput()
        && !template.isMagnetic()) {
      advice.add(lostSpin());
    } else if (moments == Moments.TEMPLATE && counts.spinors() && template.isMagnetic()) {
      note(
          "The template's moments keep their Cartesian directions, however this crystal is"
              + " turned.");
    }
  }

  private void check(Template.ByNumber setting, int species) {
    String has = "has " + setting.name() + ", which goes by the order of atoms or species, and ";
    if (own != null) {
      if (!own.elements().equals(structure.elements())
          || own.lattice().settingMismatch(structure.lattice()).isPresent()
          || Alignment.asGiven(own, structure).longestMove() > 2 * Alignment.STEP_LIMIT) {
        throw refusal(has + "this crystal has other atoms, or another order.");
      }
    } else if ((setting.atoms() > 0 && setting.atoms() != structure.size())
        || (setting.species() > 0 && setting.species() != species)) {
      int entries = setting.atoms() + setting.species();
      throw refusal(
          has + "has %s entries, which does not fit %s.".formatted(entries, structure.formula()));
    } else {
      doubt(has + "nothing shows whose each entry is.");
    }
  }

  /** Checks the settings for a sheet, and gives its vacuum if one has to be written for that. */
  private Optional<Slab> slab() {
    Optional<Slab> slab = Optional.empty();
    for (SheetSetting setting : template.dialect().sheetSettings()) {
      String has = "has " + setting.name() + ", which ";
      if (Vacuum.across(structure).isEmpty()) {
        if (own == null || Vacuum.across(own).isPresent()) {
          doubt(has + "is for a sheet, and " + structure.formula() + " is none.");
        }
        continue;
      }
      Optional<String> lack = setting.lack(structure);
      if (lack.isPresent()) {
        throw Template.refusal(
            template.file() + " " + has + "needs " + lack.get() + ".",
            "Give " + structure.formula() + " in such a cell, or take that out of the template.");
      } else if (setting.needs() == SheetSetting.Needs.AN_AXIS) {
        slab = Slab.of(structure);
        note(
            "The potential's jump for %s was put in the middle of the vacuum, along %s.",
            setting.name(), Lattice.axisName(slab.orElseThrow().axis()));
      } else if (setting.needs() == SheetSetting.Needs.ITS_OWN_PLACE
          && (own == null || !Slab.of(own).equals(Slab.of(structure)))) {
        doubt(has + "stands at a fixed height, and may have been set for another.");
      }
    }
    return slab;
  }

  /** What one of the template's totals becomes for this crystal. */
  private double total(String name, double value) {
    boolean isMoment = name.equals(counts.momentName());
    if (isMoment && moments != Moments.TEMPLATE) {
      return netMoment();
    } else if (value == 0) {
      return 0;
    } else if (isMoment && lacksItsMagnets()) {
      note("%s has none of the template's magnetic atoms, so %s is 0.", structure.formula(), name);
      return 0;
    }
    String setting = name + " = " + text(value);
    if (own == null) {
      if (isMoment && fitter.use() != Use.CAMPAIGN) {
        note("The template has no atoms, so %s is taken to be for this cell.", setting);
      } else {
        doubt("has " + setting + ", and no atoms that would show which cell that is for.");
      }
      return value;
    } else if (isSameCompound(own) && (!name.equals(counts.electronsName()) || keepsValences())) {
      return value * structure.size() / own.size();
    }
    throw refusal(
        "has %s for %s and its potentials, which says nothing of %s with these."
            .formatted(setting, own.formula(), structure.formula()));
  }

  /** Whether the template's total moment is that of atoms which the crystal does not have. */
  private boolean lacksItsMagnets() {
    return moment(own == null ? template.listed() : template.atoms()) != 0
        && sites.stream().noneMatch(Site::hasMoment);
  }

  /** A count of electrons holds only for the potentials that it was written for. */
  private boolean keepsValences() {
    double before = electrons(template.atoms()) / template.atoms().size();
    return fitter.library().isEmpty() || Math.abs(electrons(sites) / sites.size() - before) < 1e-9;
  }

  private boolean isSameCompound(Structure other) {
    return smallestFormula(other).equals(smallestFormula(structure));
  }

  private static Map<String, Integer> smallestFormula(Structure structure) {
    var formula = new HashMap<String, Integer>();
    Structure.sitesByKind(structure.elements())
        .forEach((element, atoms) -> formula.put(element, atoms.size() / structure.formulaUnits()));
    return formula;
  }

  /** The bands grow with the electrons if the potentials are at hand, and else with the atoms. */
  private OptionalInt bands(Map<String, Double> totals) {
    boolean given = counts.bands() > 0;
    if (!given && !(isCampaign() && template.dialect().lacksEmptyBands())) {
      return OptionalInt.empty();
    }
    boolean spinors = counts.spinors() || moments == Moments.CRYSTAL_NONCOLLINEAR;
    double electrons = electrons(sites);
    double growth = spinors == counts.spinors() ? 1 : 2;
    if (own != null) {
      double byElectrons = electrons / electrons(template.atoms());
      growth *= Double.isNaN(byElectrons) ? (double) structure.size() / own.size() : byElectrons;
    }
    int bands = (int) Math.ceil(counts.bands() * growth - 1e-9);
    double start = moments == Moments.CRYSTAL_COLLINEAR ? moment(sites) : 0;
    double moment = Math.abs(totals.getOrDefault(counts.momentName(), start));
    double filled = spinors ? electrons : (electrons + moment) / 2;
    if (!given || (isCampaign() && bands <= filled)) {
      return Double.isNaN(filled) ? OptionalInt.empty() : OptionalInt.of(Deck.bandsAbove(filled));
    } else if (bands < filled) {
      bands = (int) Math.ceil(Math.max(filled + 2, 1.2 * filled));
      note(
          "The template's %s is too few bands for %s electrons, and was raised to %d.",
          counts.bandsName(), text(electrons), bands);
    } else if (Double.isNaN(filled) && (own == null || !isSameCompound(own))) {
      advice.add(uncountedElectrons(bands));
    }
    return OptionalInt.of(bands);
  }

  /** Each spin holds a whole number of electrons, so the moment is as even or odd as their sum. */
  private long netMoment() {
    double electrons = electrons(sites);
    if (Double.isNaN(electrons)) {
      return Math.round(moment(sites));
    }
    long odd = Math.round(electrons) % 2;
    return 2 * Math.round((moment(sites) - odd) / 2) + odd;
  }

  private static double moment(List<Site> sites) {
    return Math.rint(1e6 * sites.stream().mapToDouble(site -> site.moment().z()).sum()) / 1e6;
  }

  /** Not a number if a potential is not at hand. */
  private static double electrons(List<Site> sites) {
    return sites.stream()
        .mapToDouble(site -> site.species().potential().map(Potential::valence).orElse(Double.NaN))
        .sum();
  }

  private void note(String format, Object... values) {
    advice.add(InputAdvice.note(format, values));
  }

  /** Warns of a setting that is copied although it may not fit. */
  private void doubt(String fault) {
    String remedy = fitter.use() == Use.REMEDY ? "It was copied as it is; check it." : TAKE_IT_OUT;
    advice.add(InputAdvice.warning("%s %s", template.file(), fault).withRemedy(remedy));
  }

  private RunProblem refusal(String fault) {
    return Template.refusal(template.file() + " " + fault, TAKE_IT_OUT);
  }

  private static InputAdvice mergedLabels(String first, String second) {
    return InputAdvice.warning(
            "The structure tells %s from %s, and the template gives both the same settings. Any"
                + " magnetic order between them is lost.",
            first, second)
        .withRemedy("Give the template those species, or the structure one label for both.");
  }

  private InputAdvice measuredTotalMoment() {
    return InputAdvice.warning(
            "The inputs fix the total moment, and it is %d µB, from the CIF's %s. A measured moment"
                + " is not the spin's.",
            netMoment(), text(moment(sites)))
        .withRemedy("Give a template with smearing and no total moment.");
  }

  private static InputAdvice lostSpin() {
    return InputAdvice.warning(
            "The structure's own input is of a magnet, and the template has no moments. Only the"
                + " cell and the atoms are taken from that input, so its spin and any U are lost.")
        .withRemedy("Put the moments and U into the template, or give the structure alone.");
  }

  private InputAdvice uncountedElectrons(int bands) {
    return InputAdvice.warning(
            "Without the potentials, the electrons cannot be counted, and %s = %d may be too few"
                + " bands.",
            counts.bandsName(), bands)
        .withRemedy("Give --pseudos, or take that number out of the template.");
  }
}
