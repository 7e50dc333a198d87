package org.berrywatch.codes.qe;

import static org.berrywatch.inputs.FittedSettings.text;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Slab;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Units;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.FittedSettings;
import org.berrywatch.inputs.FittedSettings.Moments;
import org.berrywatch.inputs.Potential;
import org.berrywatch.inputs.SheetSetting;
import org.berrywatch.inputs.SheetSetting.Needs;
import org.berrywatch.inputs.Site;
import org.berrywatch.inputs.Template;
import org.berrywatch.inputs.Tuning.Symptom;
import org.berrywatch.io.Listing;

/** A pw.x input as the settings for other crystals. It needs nothing but its namelists. */
record PwTemplate(PwInput input) implements Template.Dialect {
  /** pw.x is built for ten species. */
  private static final int MAX_SPECIES = 10;

  /** What pw.x takes where eopreg is not set. */
  private static final double EOPREG = 0.1;

  static Optional<Template> find(Path path) {
    var inputs = new ArrayList<PwInput>();
    for (Path file : RunProblem.readingInput(path, () -> PwInput.filesAt(path))) {
      inputs.add(RunProblem.readingInput(path, () -> PwInput.read(file)));
    }
    return PwInput.preferred(inputs)
        .map(input -> RunProblem.readingInput(input.file(), () -> read(input)));
  }

  private static Template read(PwInput input) {
    Namelist system = input.namelist("SYSTEM");
    List<Site> listed = PwSpecies.read(input);
    boolean listsAtoms = !input.lines("ATOMIC_POSITIONS").isEmpty() && !system.has("space_group");
    Structure own = listsAtoms ? PwSpecies.structureOf(input) : null;
    var totals = new LinkedHashMap<String, Double>();
    Stream.of("tot_magnetization", "tot_charge")
        .forEach(name -> system.number(name).ifPresent(value -> totals.put(name, value)));
    // Up to version 7.0, −1 is how an input says that the moment is free.
    totals.remove("tot_magnetization", -1.0);
    int bands = system.number("nbnd").orElse(0.0).intValue();
    var byNumber = new ArrayList<String>(input.hasHubbardV() ? List.of("a Hubbard V") : List.of());
    if (system.has("fixed_magnetization.*")) {
      byNumber.add("fixed_magnetization");
    }
    Stream.of("OCCUPATIONS", "CONSTRAINTS", "ATOMIC_FORCES", "ATOMIC_VELOCITIES")
        .filter(name -> input.card(name).isPresent())
        .forEach(byNumber::add);
    return new Template(
        input.file(),
        new PwTemplate(input),
        own,
        own == null ? List.of() : own.labels().stream().map(label -> site(label, listed)).toList(),
        listed,
        new Template.Counts(
            "nbnd", bands, system.flag("noncolin"), "tot_magnetization", "", totals),
        input.card("K_POINTS").flatMap(card -> input.mesh()),
        byNumber.stream().map(Template.ByNumber::uncounted).toList());
  }

  private static Site site(String label, List<Site> listed) {
    return listed.stream()
        .filter(site -> site.species().label().equals(label))
        .findFirst()
        .orElseGet(() -> Site.plain(label));
  }

  @Override
  public Optional<Potential> potentialAt(Path entry) {
    return Listing.nameOf(entry).matches("(?i).*\\.upf")
        ? PwSpecies.potentialAt(entry)
        : Optional.empty();
  }

  @Override
  public List<SheetSetting> sheetSettings() {
    var settings = new ArrayList<SheetSetting>();
    String isolation = input.namelist("SYSTEM").text("assume_isolated").orElse("");
    if (isolation.matches("(?i)2d|esm")) {
      Needs needs = isolation.equalsIgnoreCase("esm") ? Needs.AROUND_ZERO : Needs.ALONG_C;
      settings.add(new SheetSetting("assume_isolated", needs));
    }
    Namelist control = input.namelist("CONTROL");
    // A gate and its barrier are placed relative to the jump, which therefore has to stay.
    if (control.flag("gate")) {
      settings.add(new SheetSetting("gate", Needs.ITS_OWN_PLACE));
    } else if (control.flag("dipfield") || control.flag("tefield")) {
      settings.add(
          new SheetSetting(control.flag("dipfield") ? "dipfield" : "tefield", Needs.AN_AXIS));
    }
    return settings;
  }

  /** The sawtooth falls from emaxpos over eopreg, and no electrons may be there. */
  private static void placeJump(Slab slab, Namelist system) {
    double region = Math.min(system.number("eopreg").orElse(EOPREG), slab.width() / 4);
    system.set("edir", String.valueOf(slab.axis() + 1));
    system.set("emaxpos", text(slab.startOf(region)));
    system.set("eopreg", text(region));
  }

  @Override
  public boolean needsTotalMoment() {
    return input.namelist("SYSTEM").text("occupations").orElse("fixed").equalsIgnoreCase("fixed");
  }

  @Override
  public boolean hasSpin() {
    return input.namelist("SYSTEM").text("nspin").orElse("").equals("2");
  }

  @Override
  public Map<Symptom, String> symptoms() {
    return Map.of(
        Symptom.METAL, "charge is wrong|the system is metallic",
        Symptom.SOLVER,
            "too many bands are not converged|problems computing cholesky|S matrix not positive"
                + " definite|eigenvectors failed to converge|Error in routine +[cr]diaghg",
        Symptom.STOPPED_IN_TIME, "Maximum CPU time exceeded",
        Symptom.STILL_MOVING, "The maximum number of steps has been reached",
        Symptom.ERROR, "Error in routine",
        Symptom.UNCONVERGED, "convergence NOT achieved");
  }

  @Override
  public double smearing() {
    return lacksEmptyBands()
        ? 0
        : input.namelist("SYSTEM").number("degauss").orElse(0.0) * Units.HARTREE / 2;
  }

  /** pw.x adds empty bands only if it smears. */
  @Override
  public boolean lacksEmptyBands() {
    return !input.namelist("SYSTEM").text("occupations").orElse("").equalsIgnoreCase("smearing");
  }

  @Override
  public boolean relaxes() {
    return input.calculation().endsWith("relax");
  }

  @Override
  public Deck deck(FittedSettings fitted) {
    Namelist control = input.namelist("CONTROL").copy();
    Namelist system = input.namelist("SYSTEM").copy();
    system.remove("nr[123]s?");
    fitted.slab().ifPresent(slab -> placeJump(slab, system));
    fitted.bands().ifPresent(bands -> system.set("nbnd", String.valueOf(bands)));
    fitted.totals().forEach((name, value) -> system.set(name, text(value)));
    if (fitted.moments() == Moments.CRYSTAL_NONCOLLINEAR) {
      system.remove("nspin|tot_magnetization");
      system.set("noncolin", ".true.");
    } else if (fitted.moments() == Moments.CRYSTAL_COLLINEAR) {
      system.set("nspin", "2");
      if (needsTotalMoment()) {
        system.set("tot_magnetization", String.valueOf(fitted.netMoment()));
      }
    }
    fitted
        .potentialFolder()
        .filter(folder -> !input.pseudoDir().equals(Optional.of(folder)))
        .ifPresent(folder -> control.setPath("pseudo_dir", folder));
    var namelists = new ArrayList<>(List.of(control, system, input.namelist("ELECTRONS")));
    input.namelists().stream()
        .filter(other -> !other.name().matches("CONTROL|SYSTEM|ELECTRONS"))
        .forEach(namelists::add);
    var written = new PwInput(input.file(), namelists, new ArrayList<>(input.cards()));
    written.cards().removeIf(card -> card.name().equals("ATOMIC_POSITIONS"));
    List<String> labels = writeSpecies(fitted, written);
    var atoms = new ArrayList<Atom>();
    for (Atom atom : fitted.structure().atoms()) {
      atoms.add(new Atom(labels.get(atoms.size()), atom.element(), atom.position()));
    }
    var structure = new Structure(fitted.structure().lattice(), atoms);
    return new PwDeck(written, structure, fitted.mesh(), null, fitted.advice());
  }

  /** Gives each atom's label, or says why pw.x would not take these species. */
  private List<String> writeSpecies(FittedSettings fitted, PwInput written) {
    try {
      List<String> labels = PwSpecies.write(fitted, written);
      Namelist system = written.namelist("SYSTEM");
      if (fitted.moments() == Moments.CRYSTAL_NONCOLLINEAR
          && !input.namelist("SYSTEM").has("noncolin")
          && system.has("lda_plus_u")
          && system.number("lda_plus_u_kind").orElse(0.0) != 1) {
        throw PwInput.fault(
            "its moments are not collinear, and lda_plus_u then needs lda_plus_u_kind = 1");
      }
      int species = Set.copyOf(labels).size();
      if (species > MAX_SPECIES) {
        throw PwInput.fault("it would take %d species, and pw.x takes %d", species, MAX_SPECIES);
      }
      return labels;
    } catch (IllegalArgumentException e) {
      String remedy = "Change the template's species, or give --pseudos a folder of potentials.";
      throw fitted.refusal(input.file(), String.valueOf(e.getMessage()), remedy);
    }
  }
}
