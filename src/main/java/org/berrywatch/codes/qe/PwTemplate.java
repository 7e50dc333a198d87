package org.berrywatch.codes.qe;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Slab;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.FittedSettings;
import org.berrywatch.inputs.Potential;
import org.berrywatch.inputs.SheetSetting;
import org.berrywatch.inputs.Site;
import org.berrywatch.inputs.Species;
import org.berrywatch.inputs.Template;
import org.berrywatch.inputs.Tuning;
import org.berrywatch.io.Listing;
import org.berrywatch.io.Numbers;

/** A pw.x input as the settings for other crystals. It needs nothing but its namelists. */
record PwTemplate(PwInput input) implements Template.Dialect {
  /** pw.x is built for ten species. */
  private static final int MAX_SPECIES = 10;

  /** What pw.x takes where eopreg is not set. */
  private static final double EOPREG = 0.1;

  static Optional<Template> find(Path path) {
    Path blamed = path;
    try {
      List<Path> files =
          Files.isDirectory(path)
              ? PwInput.filesIn(path, Listing.names(path))
              : Stream.of(path).filter(PwInput::isInput).toList();
      var inputs = new ArrayList<PwInput>();
      for (Path file : files) {
        inputs.add(PwInput.read(file));
      }
      PwInput input =
          inputs.stream()
              .min(Comparator.comparing(one -> !one.calculation().equals("scf")))
              .orElse(null);
      if (input == null) {
        return Optional.empty();
      }
      blamed = input.file();
      return Optional.of(read(input));
    } catch (IOException | RuntimeException e) {
      throw RunProblem.badInput(blamed, e);
    }
  }

  private static Template read(PwInput input) {
    Namelist system = input.namelist("SYSTEM");
    List<Site> listed = PwSpecies.read(input);
    Structure own =
        input
            .card("ATOMIC_POSITIONS")
            .filter(card -> !card.lines().isEmpty() && !system.has("space_group"))
            .map(card -> PwSpecies.structureOf(input))
            .orElse(null);
    var totals = new LinkedHashMap<String, Double>();
    Stream.of("tot_magnetization", "tot_charge")
        .forEach(name -> system.number(name).ifPresent(value -> totals.put(name, value)));
    // Up to version 7.0, −1 is how an input says that the moment is free.
    totals.remove("tot_magnetization", -1.0);
    return new Template(
        input.file(),
        new PwTemplate(input),
        own,
        own == null ? List.of() : own.labels().stream().map(label -> site(label, listed)).toList(),
        listed,
        new Template.Counts(
            "nbnd",
            system.number("nbnd").stream()
                .mapToInt(Double::intValue)
                .filter(count -> count > 0)
                .findFirst(),
            Numbers.logical(system.text("noncolin").orElse("")),
            "tot_magnetization",
            totals),
        input.card("K_POINTS").flatMap(card -> input.mesh()),
        Stream.concat(
                Stream.of(
                        input.hasHubbardV() ? "a Hubbard V" : "",
                        system.has("fixed_magnetization.*") ? "fixed_magnetization" : "")
                    .filter(name -> !name.isEmpty()),
                Stream.of("OCCUPATIONS", "CONSTRAINTS", "ATOMIC_FORCES", "ATOMIC_VELOCITIES")
                    .filter(name -> input.card(name).isPresent()))
            .map(name -> new Template.ByNumber(name, 0, 0))
            .toList());
  }

  private static Site site(String label, List<Site> listed) {
    return listed.stream()
        .filter(site -> site.species().label().equals(label))
        .findFirst()
        .orElseGet(() -> Site.of(Species.of(label, "", Optional.empty(), Map.of())));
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
      settings.add(
          new SheetSetting(
              "assume_isolated",
              isolation.equalsIgnoreCase("esm")
                  ? SheetSetting.Needs.AROUND_ZERO
                  : SheetSetting.Needs.ALONG_C));
    }
    // A gate and its barrier are placed relative to the jump, which therefore has to stay.
    if (isOn("gate")) {
      settings.add(new SheetSetting("gate", SheetSetting.Needs.ITS_OWN_PLACE));
    } else if (isOn("dipfield") || isOn("tefield")) {
      settings.add(
          new SheetSetting(isOn("dipfield") ? "dipfield" : "tefield", SheetSetting.Needs.AN_AXIS));
    }
    return settings;
  }

  private boolean isOn(String key) {
    return Numbers.logical(input.namelist("CONTROL").text(key).orElse(""));
  }

  /** The sawtooth falls from emaxpos over eopreg, and no electrons may be there. */
  private static void placeJump(Slab slab, Namelist system) {
    double region = Math.min(system.number("eopreg").orElse(EOPREG), slab.width() / 4);
    system.set("edir", String.valueOf(slab.axis() + 1));
    system.set("emaxpos", FittedSettings.text(slab.startOf(region)));
    system.set("eopreg", FittedSettings.text(region));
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
  public Tuning tuning() {
    return new PwTuning(input);
  }

  @Override
  public Deck deck(FittedSettings carried) {
    Namelist control = input.namelist("CONTROL").copy();
    Namelist system = input.namelist("SYSTEM").copy();
    system.remove("nr[123]s?");
    carried.slab().ifPresent(slab -> placeJump(slab, system));
    carried.bands().ifPresent(bands -> system.set("nbnd", String.valueOf(bands)));
    carried.totals().forEach((name, value) -> system.set(name, FittedSettings.text(value)));
    if (carried.moments() == FittedSettings.Moments.CRYSTAL_NONCOLLINEAR) {
      system.remove("nspin|tot_magnetization");
      system.set("noncolin", ".true.");
    } else if (carried.moments() == FittedSettings.Moments.CRYSTAL_COLLINEAR) {
      system.set("nspin", "2");
      if (needsTotalMoment()) {
        system.set("tot_magnetization", String.valueOf(carried.netMoment()));
      }
    }
    var cards = new ArrayList<>(input.cards());
    cards.removeIf(card -> card.name().equals("ATOMIC_POSITIONS"));
    List<String> labels;
    try {
      labels = PwSpecies.write(carried, system, cards);
      if (carried.moments() == FittedSettings.Moments.CRYSTAL_NONCOLLINEAR
          && !input.namelist("SYSTEM").has("noncolin")
          && system.has("lda_plus_u")
          && system.number("lda_plus_u_kind").orElse(0.0) != 1) {
        throw new IllegalArgumentException(
            "its moments are not collinear, and lda_plus_u then needs lda_plus_u_kind = 1");
      }
      if (new HashSet<>(labels).size() > MAX_SPECIES) {
        throw new IllegalArgumentException(
            "it would take "
                + new HashSet<>(labels).size()
                + " species, and pw.x takes "
                + MAX_SPECIES);
      }
    } catch (IllegalArgumentException e) {
      throw new RunProblem(
          Finding.Code.INCOMPATIBLE,
          input.file()
              + " does not serve for "
              + carried.structure().formula()
              + ": "
              + e.getMessage()
              + ".",
          "Change the template's species, or give --pseudos a folder of potentials.");
    }
    carried
        .species()
        .get(0)
        .potential()
        .map(potential -> Listing.parentOf(potential.file()))
        .filter(
            folder ->
                !input.pseudoDir().equals(Optional.of(folder))
                    && carried.species().stream()
                        .noneMatch(kind -> kind.potentialName().contains("/")))
        .ifPresent(
            folder -> control.set("pseudo_dir", "'" + folder.toString().replace("'", "''") + "'"));
    var namelists = new ArrayList<>(List.of(control, system));
    namelists.add(input.namelist("ELECTRONS"));
    input.namelists().stream()
        .filter(other -> !other.name().matches("CONTROL|SYSTEM|ELECTRONS"))
        .forEach(namelists::add);
    Structure structure = carried.structure();
    return new PwDeck(
        new PwInput(input.file(), namelists, cards),
        new Structure(
            structure.lattice(),
            IntStream.range(0, structure.size())
                .mapToObj(
                    i ->
                        new Atom(
                            labels.get(i),
                            structure.atoms().get(i).element(),
                            structure.position(i)))
                .toList()),
        carried.mesh(),
        null);
  }
}
