package org.berrywatch.inputs;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Slab;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vacuum;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.match.Alignment;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.RunProblem;

/**
 * Fits a template to crystals, in the same way for every code. What cannot be carried is refused by
 * name.
 *
 * @param library where the potentials are, in place of those that the template names
 */
public record TemplateFitter(Template template, Optional<PotentialLibrary> library, Use use) {
  private static final String TAKE_IT_OUT =
      "Take that out of the template, or give the template the atoms and species that it was"
          + " written for.";

  /**
   * What the template serves for. In a campaign nobody reads a warning, so each is a refusal, and
   * each run needs empty bands to show its gap.
   */
  public enum Use {
    /** For one crystal that the user has chosen. */
    PLAN,
    /** For every crystal of a campaign. */
    CAMPAIGN,
    /** For those of a campaign that need other physics, which their results then warn of. */
    FALLBACK
  }

  /** The deck for one crystal, and what the user should know of how it was made. */
  public record Fitted(Deck deck, List<TemplateAdvice> advice) {}

  private boolean unattended() {
    return use != Use.PLAN;
  }

  public Deck to(InputStructure crystal) {
    Fitted fitted = fit(crystal);
    return new AdvisedDeck(fitted.deck, fitted.advice.stream().map(TemplateAdvice::line).toList());
  }

  public Fitted fit(InputStructure crystal) {
    var advice = new ArrayList<TemplateAdvice>();
    Structure structure = crystal.structure();
    FittedSettings.Moments moments = FittedSettings.Moments.TEMPLATE;
    if (!crystal.moments().isEmpty()) {
      boolean collinear = crystal.isCollinear() && !template.counts().spinors();
      moments =
          collinear
              ? FittedSettings.Moments.CRYSTAL_COLLINEAR
              : FittedSettings.Moments.CRYSTAL_NONCOLLINEAR;
      advice.add(
          new TemplateAdvice.Note(
              "The moments start as the magnetic CIF has them, "
                  + (collinear ? "collinear." : "as spinors.")));
    }
    List<Site> sites = sites(crystal, moments);
    List<String> order = template.listed().stream().map(site -> site.species().label()).toList();
    List<Species> species =
        sites.stream()
            .map(Site::species)
            .distinct()
            .sorted(
                Comparator.comparingInt(
                    kind ->
                        order.contains(kind.label()) ? order.indexOf(kind.label()) : order.size()))
            .toList();
    noteStrangers(species, advice);
    noteMerged(crystal, sites, advice);
    if (moments == FittedSettings.Moments.TEMPLATE) {
      noteMoments(crystal, advice);
    }
    if (moments == FittedSettings.Moments.CRYSTAL_COLLINEAR
        && netMoment(sites) != 0
        && (template.dialect().needsTotalMoment()
            || template.counts().totals().containsKey(template.counts().momentName()))) {
      advice.add(
          new TemplateAdvice.Warning(
              "The inputs fix the total moment, and it is "
                  + netMoment(sites)
                  + " µB, from the CIF's "
                  + FittedSettings.text(sum(sites))
                  + ". A measured moment is not the spin's.",
              "Check it, or give a template with smearing and no total moment."));
    }
    for (Template.ByNumber setting : template.byNumber()) {
      // The crystal's own moments replace a list of those.
      if (moments == FittedSettings.Moments.TEMPLATE || !setting.isMoments()) {
        check(setting, structure, species, advice);
      }
    }
    Optional<Slab> slab = slab(structure, advice);
    Map<String, Double> totals = totals(structure, sites, moments, advice);
    OptionalInt bands = bands(structure, sites, moments, totals, advice);
    for (TemplateAdvice one : advice) {
      if (unattended() && one instanceof TemplateAdvice.Warning warning) {
        throw warning.refusal();
      }
    }
    return new Fitted(
        template
            .dialect()
            .deck(
                new FittedSettings(
                    structure,
                    sites,
                    species,
                    moments,
                    bands,
                    totals,
                    template.meshFor(structure),
                    netMoment(sites),
                    slab)),
        advice);
  }

  /** Checks the settings for a sheet, and gives its vacuum if one has to be written for that. */
  private Optional<Slab> slab(Structure structure, List<TemplateAdvice> advice) {
    Structure own = template.structure();
    Optional<Slab> slab = Optional.empty();
    for (SheetSetting setting : template.dialect().sheetSettings()) {
      String has = "has " + setting.name() + ", which ";
      if (Vacuum.across(structure).isEmpty()) {
        if (own == null || Vacuum.across(own).isPresent()) {
          advice.add(doubt(has + "is for a sheet, and " + structure.formula() + " is none."));
        }
        continue;
      }
      Optional<String> lack = setting.lack(structure);
      if (lack.isPresent()) {
        throw new RunProblem(
            Finding.Code.INCOMPATIBLE,
            template.file() + " " + has + "needs " + lack.get() + ".",
            "Give " + structure.formula() + " in such a cell, or take that out of the template.");
      } else if (setting.needs() == SheetSetting.Needs.AN_AXIS) {
        slab = Slab.of(structure);
        advice.add(
            new TemplateAdvice.Note(
                "The potential's jump for "
                    + setting.name()
                    + " was put in the middle of the vacuum, along "
                    + Lattice.axisName(slab.orElseThrow().axis())
                    + "."));
      } else if (setting.needs() == SheetSetting.Needs.ITS_OWN_PLACE
          && (own == null || !Slab.of(own).equals(Slab.of(structure)))) {
        advice.add(doubt(has + "stands at a fixed height, and may have been set for another."));
      }
    }
    return slab;
  }

  /** Warns of a setting that is copied although it may not fit. */
  private TemplateAdvice doubt(String fault) {
    return new TemplateAdvice.Warning(
        template.file() + " " + fault,
        unattended() ? TAKE_IT_OUT : "It was copied as it is; check it.");
  }

  /** The files of the potentials that a crystal would get, as far as they are at hand. */
  public List<Path> potentials(InputStructure crystal) {
    return sites(crystal, FittedSettings.Moments.TEMPLATE).stream()
        .flatMap(site -> site.species().potential().stream())
        .map(Potential::file)
        .distinct()
        .sorted()
        .toList();
  }

  private List<Site> sites(InputStructure crystal, FittedSettings.Moments moments) {
    var supplied = new HashMap<Species, Species>();
    var sites = new ArrayList<Site>();
    Vector3 axis = crystal.axis();
    for (Site site : new Counterparts(template, crystal).sites()) {
      Vector3 moment =
          switch (moments) {
            case TEMPLATE -> site.moment();
            case CRYSTAL_COLLINEAR ->
                new Vector3(0, 0, crystal.moments().get(sites.size()).dot(axis));
            case CRYSTAL_NONCOLLINEAR -> crystal.moments().get(sites.size());
          };
      sites.add(
          new Site(
              supplied.computeIfAbsent(
                  site.species(), kind -> library.map(all -> kind.with(all.of(kind))).orElse(kind)),
              // Adding zero turns −0.0 into 0.0, which records would tell apart.
              Vector3.of(i -> Math.rint(1e4 * moment.get(i)) / 1e4 + 0.0),
              site.settings()));
    }
    return sites;
  }

  /** Each spin holds a whole number of electrons, so the moment is as even or odd as their sum. */
  private static long netMoment(List<Site> sites) {
    double electrons = electrons(sites);
    long odd = Double.isNaN(electrons) ? 0 : Math.round(electrons) % 2;
    return Double.isNaN(electrons)
        ? Math.round(sum(sites))
        : 2 * Math.round((sum(sites) - odd) / 2) + odd;
  }

  private static void noteMerged(
      InputStructure crystal, List<Site> sites, List<TemplateAdvice> advice) {
    var labels = new HashMap<Site, String>();
    for (int i = 0; i < sites.size(); i++) {
      String label = crystal.structure().atoms().get(i).label();
      String other = labels.computeIfAbsent(sites.get(i), site -> label);
      if (!other.equals(label)) {
        advice.add(
            new TemplateAdvice.Warning(
                "The structure tells "
                    + other
                    + " from "
                    + label
                    + ", and the template gives both the same settings. Any magnetic order between"
                    + " them is lost.",
                "Give the template those species, or the structure one label for both."));
        return;
      }
    }
  }

  private void noteMoments(InputStructure crystal, List<TemplateAdvice> advice) {
    if (crystal.fromMagneticInput() && !template.isMagnetic()) {
      advice.add(
          new TemplateAdvice.Warning(
              "The structure's own input is of a magnet, and the template has no moments. Only the"
                  + " cell and the atoms are taken from that input, so its spin and any U are"
                  + " lost.",
              "Put the moments and U into the template, or give the structure alone."));
    } else if (template.counts().spinors() && template.isMagnetic()) {
      advice.add(
          new TemplateAdvice.Note(
              "The template's moments keep their Cartesian directions, however this crystal is"
                  + " turned."));
    }
  }

  private void noteStrangers(List<Species> species, List<TemplateAdvice> advice) {
    List<String> known = template.listed().stream().map(site -> site.species().element()).toList();
    List<String> strangers =
        species.stream().map(Species::element).filter(element -> !known.contains(element)).toList();
    boolean magnetic =
        Stream.concat(template.atoms().stream(), template.listed().stream())
            .anyMatch(site -> site.moment().norm() > 0);
    if (magnetic && !strangers.isEmpty()) {
      advice.add(
          new TemplateAdvice.Note(
              "The template does not list "
                  + String.join(", ", strangers)
                  + ", so it gives those atoms no moment and no U of their own."));
    }
  }

  private void check(
      Template.ByNumber setting,
      Structure structure,
      List<Species> species,
      List<TemplateAdvice> advice) {
    Structure own = template.structure();
    String fault = "has " + setting.name() + ", which goes by the order of atoms or species, and ";
    if (own != null) {
      if (!own.elements().equals(structure.elements())
          || own.lattice().settingMismatch(structure.lattice()).isPresent()
          || Alignment.asGiven(own, structure).longestMove() > 2 * Alignment.STEP_LIMIT) {
        throw refusal(fault + "this crystal has other atoms, or another order.");
      }
    } else if ((setting.atoms() > 0 && setting.atoms() != structure.size())
        || (setting.species() > 0 && setting.species() != species.size())) {
      throw refusal(
          fault
              + "has "
              + (setting.atoms() + setting.species())
              + " entries, which does not fit "
              + structure.formula()
              + ".");
    } else {
      advice.add(doubt(fault + "nothing shows whose each entry is."));
    }
  }

  private Map<String, Double> totals(
      Structure structure,
      List<Site> sites,
      FittedSettings.Moments moments,
      List<TemplateAdvice> advice) {
    Structure own = template.structure();
    var totals = new LinkedHashMap<String, Double>();
    for (Map.Entry<String, Double> total : template.counts().totals().entrySet()) {
      String name = total.getKey();
      double value = total.getValue();
      boolean isMoment = name.equals(template.counts().momentName());
      if (value == 0 || (isMoment && moments != FittedSettings.Moments.TEMPLATE)) {
        totals.put(
            name, isMoment && moments != FittedSettings.Moments.TEMPLATE ? netMoment(sites) : 0.0);
      } else if (isMoment && lacksItsMagnets(sites)) {
        advice.add(
            new TemplateAdvice.Note(
                structure.formula()
                    + " has none of the template's magnetic atoms, so "
                    + name
                    + " is 0."));
        totals.put(name, 0.0);
      } else if (own == null && isMoment && use != Use.CAMPAIGN) {
        advice.add(
            new TemplateAdvice.Note(
                "The template has no atoms, so "
                    + name
                    + " = "
                    + FittedSettings.text(value)
                    + " is taken to be for this cell."));
        totals.put(name, value);
      } else if (own == null) {
        advice.add(
            doubt(
                "has "
                    + name
                    + " = "
                    + FittedSettings.text(value)
                    + ", and no atoms that would show which cell that is for."));
        totals.put(name, value);
      } else if (share(own).equals(share(structure))
          && (!name.equals("NELECT") || keepsValences(sites))) {
        totals.put(name, value * structure.size() / own.size());
      } else {
        throw refusal(
            "has "
                + name
                + " = "
                + FittedSettings.text(value)
                + " for "
                + own.formula()
                + " and its potentials, which says nothing of "
                + structure.formula()
                + " with these.");
      }
    }
    return totals;
  }

  /** Whether the template's total moment is that of atoms which the crystal does not have. */
  private boolean lacksItsMagnets(List<Site> sites) {
    return sum(template.structure() == null ? template.listed() : template.atoms()) != 0
        && sites.stream().allMatch(site -> site.moment().norm() == 0);
  }

  /** A count of electrons holds only for the potentials that it was written for. */
  private boolean keepsValences(List<Site> sites) {
    return library.isEmpty()
        || Math.abs(
                electrons(sites) / sites.size()
                    - electrons(template.atoms()) / template.atoms().size())
            < 1e-9;
  }

  private static double sum(List<Site> sites) {
    return Math.rint(1e6 * sites.stream().mapToDouble(site -> site.moment().z()).sum()) / 1e6;
  }

  /** Each element's count in the smallest formula. */
  private static Map<String, Long> share(Structure structure) {
    int units = structure.formulaUnits();
    return structure.elements().stream()
        .collect(
            Collectors.groupingBy(
                element -> element,
                Collectors.collectingAndThen(Collectors.counting(), count -> count / units)));
  }

  /**
   * The bands grow with the electrons where the potentials tell of those, and else with the atoms.
   */
  private OptionalInt bands(
      Structure structure,
      List<Site> sites,
      FittedSettings.Moments moments,
      Map<String, Double> totals,
      List<TemplateAdvice> advice) {
    Template.Counts counts = template.counts();
    if (counts.bands().isEmpty()
        && !(unattended() && template.dialect().tuning().lacksEmptyBands())) {
      return OptionalInt.empty();
    }
    boolean spinors = counts.spinors() || moments == FittedSettings.Moments.CRYSTAL_NONCOLLINEAR;
    double electrons = electrons(sites);
    Structure own = template.structure();
    double growth = spinors == counts.spinors() ? 1 : 2;
    if (own != null) {
      double byElectrons = electrons / electrons(template.atoms());
      growth *= Double.isNaN(byElectrons) ? (double) structure.size() / own.size() : byElectrons;
    }
    int bands = (int) Math.ceil(counts.bands().orElse(0) * growth - 1e-9);
    double moment =
        Math.abs(
            totals.getOrDefault(
                counts.momentName(),
                moments == FittedSettings.Moments.CRYSTAL_COLLINEAR ? sum(sites) : 0));
    double filled = spinors ? electrons : (electrons + moment) / 2;
    if (counts.bands().isEmpty() || (unattended() && bands <= filled)) {
      return Double.isNaN(filled)
          ? OptionalInt.empty()
          : OptionalInt.of((int) Math.ceil(Math.max(filled + 2, 1.1 * filled)));
    } else if (bands < filled) {
      bands = (int) Math.ceil(Math.max(filled + 2, 1.2 * filled));
      advice.add(
          new TemplateAdvice.Note(
              "The template's "
                  + counts.bandsName()
                  + " is too few bands for "
                  + FittedSettings.text(electrons)
                  + " electrons, and was raised to "
                  + bands
                  + "."));
    } else if (Double.isNaN(filled) && (own == null || !share(own).equals(share(structure)))) {
      advice.add(
          new TemplateAdvice.Warning(
              "Without the potentials, the electrons cannot be counted, and "
                  + counts.bandsName()
                  + " = "
                  + bands
                  + " may be too few bands.",
              "Check that, or give --pseudos."));
    }
    return OptionalInt.of(bands);
  }

  /** Not a number if a potential is not at hand. */
  private static double electrons(List<Site> sites) {
    return sites.stream()
        .mapToDouble(site -> site.species().potential().map(Potential::valence).orElse(Double.NaN))
        .sum();
  }

  private RunProblem refusal(String fault) {
    return new RunProblem(Finding.Code.INCOMPATIBLE, template.file() + " " + fault, TAKE_IT_OUT);
  }
}
