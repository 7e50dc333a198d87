package org.berrywatch.codes.qe;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.codes.qe.upf.Upf;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Elements;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.inputs.FittedSettings;
import org.berrywatch.inputs.Potential;
import org.berrywatch.inputs.Site;
import org.berrywatch.inputs.Species;
import org.berrywatch.io.Compression;
import org.berrywatch.io.Listing;
import org.berrywatch.io.Numbers;

/**
 * Reads and writes what a pw.x input sets species by species: the ATOMIC_SPECIES card, the arrays
 * of &amp;SYSTEM, and the HUBBARD card. In a {@link Species}' settings, # stands for its number or
 * label.
 */
final class PwSpecies {
  private static final String MOMENT = "starting_magnetization(#)";
  private static final String ARRAYS =
      "starting_(?:magnetization|charge|ns_eigenvalue)|angle[12]|london_(?:c6|rvdw)|l1?back|backall|reserv(?:_back)?"
          + "|hubbard_(?:u|j0?|alpha|beta|u_back|alpha_back|occ)";

  /** The species' number is an array's last index, except in Hubbard_occ. */
  private static final Pattern INDEXED =
      Pattern.compile("(" + ARRAYS + ")(?:\\(([^:]*,)?(\\d{1,3})(?::\\d*)?\\))?");

  private static final Pattern OCCUPATION = Pattern.compile("hubbard_occ\\((\\d{1,3})(,.*)");
  private static final Pattern HUBBARD =
      Pattern.compile("(?i)(?!V\\s)(\\w+)\\s+(\\S+?)(-\\d[spdf]\\S*)\\s+(.*)");

  private PwSpecies() {}

  static Optional<Potential> potentialAt(Path file) {
    try {
      return Optional.of(file)
          .filter(Files::isRegularFile)
          .filter(plain -> !Compression.isCompressed(plain))
          .flatMap(Upf::read)
          .filter(upf -> Elements.isSymbol(Elements.of(upf.element())))
          .map(
              upf ->
                  new Potential(
                      file, Listing.nameOf(file), Elements.of(upf.element()), upf.valence()));
    } catch (RunProblem unreadable) {
      return Optional.empty();
    }
  }

  /** The input's structure, with the elements that its potentials' headers name. */
  static Structure structureOf(PwInput input) {
    var elements = new HashMap<String, String>();
    input.card("ATOMIC_SPECIES").stream()
        .flatMap(card -> card.lines().stream().map(Numbers::words))
        .filter(row -> row.size() > 2)
        .forEach(
            row ->
                input
                    .pseudoDir()
                    .flatMap(folder -> potentialAt(folder.resolve(row.get(2))))
                    .ifPresent(header -> elements.put(row.get(0), header.element())));
    Structure labelled = input.structure();
    return new Structure(
        labelled.lattice(),
        labelled.atoms().stream()
            .map(
                atom ->
                    new Atom(
                        atom.label(),
                        elements.getOrDefault(atom.label(), atom.element()),
                        atom.position()))
            .toList());
  }

  /**
   * One site for each species of the input. An element that only the HUBBARD card names is one too.
   */
  static List<Site> read(PwInput input) {
    int lines = input.card("ATOMIC_SPECIES").map(card -> card.lines().size()).orElse(0);
    var rows = new ArrayList<List<String>>();
    if (lines > 0) {
      rows.addAll(
          input.rows(
              "ATOMIC_SPECIES",
              input.namelist("SYSTEM").has("ntyp") ? input.count("ntyp") : lines,
              3));
    }
    List<Map<String, String>> settings = arrays(input.namelist("SYSTEM"), rows.size());
    for (String line : input.card("HUBBARD").map(PwInput.Card::lines).orElse(List.of())) {
      Matcher term = HUBBARD.matcher(line);
      if (term.matches()) {
        int index =
            (int)
                rows.stream().takeWhile(row -> !row.get(0).equalsIgnoreCase(term.group(2))).count();
        if (index == rows.size()) {
          if (!Elements.isSymbol(term.group(2))
              || rows.stream().anyMatch(row -> Elements.of(row.get(0)).equals(term.group(2)))) {
            throw new IllegalArgumentException(
                "its HUBBARD card names " + term.group(2) + ", which is not in ATOMIC_SPECIES");
          }
          rows.add(List.of(term.group(2), "", ""));
          settings.add(new TreeMap<>());
        }
        settings
            .get(index)
            .put(term.group(1).toUpperCase(Locale.ROOT) + " #" + term.group(3), term.group(4));
      }
    }
    Optional<Path> folder = input.pseudoDir();
    var sites = new ArrayList<Site>();
    for (List<String> row : rows) {
      Map<String, String> own = settings.get(sites.size());
      double moment = Numbers.parse(Objects.requireNonNullElse(own.remove(MOMENT), "0"));
      var direction = new TreeMap<String, String>();
      Stream.of("angle1(#)", "angle2(#)")
          .filter(own::containsKey)
          .forEach(key -> direction.put(key, own.remove(key)));
      sites.add(
          new Site(
              Species.of(
                  row.get(0),
                  row.get(2),
                  folder.flatMap(place -> potentialAt(place.resolve(row.get(2)))),
                  own),
              new Vector3(0, 0, moment),
              direction));
    }
    return sites;
  }

  private static List<Map<String, String>> arrays(Namelist system, int count) {
    var settings = new ArrayList<Map<String, String>>();
    IntStream.range(0, count).forEach(i -> settings.add(new TreeMap<>()));
    system
        .matching("(" + ARRAYS + ")(\\(.*)?")
        .forEach(
            (key, value) -> {
              Matcher first = OCCUPATION.matcher(key);
              Matcher last = INDEXED.matcher(key);
              if (count == 0 || !last.matches()) {
                throw new IllegalArgumentException(
                    key
                        + " goes by the number of a species, and "
                        + (count == 0
                            ? "it has no ATOMIC_SPECIES card"
                            : "should be given entry by entry"));
              }
              int index =
                  Integer.parseInt(
                          first.matches()
                              ? first.group(1)
                              : Objects.requireNonNullElse(last.group(3), "1"))
                      - 1;
              String name =
                  first.matches()
                      ? "hubbard_occ(#" + first.group(2)
                      : last.group(1) + "(" + Objects.requireNonNullElse(last.group(2), "") + "#)";
              for (String entry : last.group(2) == null ? entries(value) : List.of(value)) {
                if (index >= 0 && index < count) {
                  settings
                      .get(index)
                      .put(
                          name,
                          entry.matches("[-+]?[.\\d][-+.\\deEdD]*")
                              ? FittedSettings.text(Numbers.parse(entry))
                              : entry);
                }
                index++;
              }
            });
    return settings;
  }

  /** A list's values, with repeats such as 2*0.5 written out. */
  private static List<String> entries(String list) {
    return Numbers.words(list).stream()
        .flatMap(
            word ->
                Collections.nCopies(
                    word.matches("\\d{1,3}\\*.+")
                        ? Numbers.integer(word.replaceFirst("\\*.*", ""))
                        : 1,
                    word.replaceFirst(".*\\*", ""))
                    .stream())
        .toList();
  }

  /**
   * Writes the species into a copy of an input, and gives each atom's label. pw.x has one starting
   * moment for a species, so atoms of one species with several moments become several.
   */
  static List<String> write(FittedSettings carried, Namelist system, List<PwInput.Card> cards) {
    boolean own = carried.moments() != FittedSettings.Moments.TEMPLATE;
    List<Site> kinds =
        carried.sites().stream()
            .distinct()
            .sorted(Comparator.comparingInt(site -> carried.species().indexOf(site.species())))
            .toList();
    system.remove("(" + ARRAYS + ")(\\(.*)?");
    system.set("ntyp", String.valueOf(kinds.size()));
    boolean spin =
        system.number("nspin").orElse(1.0) > 1
            || kinds.stream().anyMatch(kind -> kind.moment().norm() > 0);
    // A mass of zero has pw.x look it up.
    var masses = new HashMap<String, String>();
    cards.stream()
        .filter(card -> card.name().equals("ATOMIC_SPECIES"))
        .flatMap(card -> card.lines().stream().map(Numbers::words))
        .filter(row -> row.size() > 2)
        .forEach(row -> masses.putIfAbsent(row.get(0), row.get(1)));
    var labels = new ArrayList<String>();
    var rows = new ArrayList<String>();
    var hubbard = new ArrayList<String>();
    for (Site kind : kinds) {
      Species species = kind.species();
      if (species.potentialName().isEmpty()) {
        throw new IllegalArgumentException(
            "its ATOMIC_SPECIES card has no " + species.element() + ", and no --pseudos was given");
      }
      List<Site> like =
          kinds.stream()
              .filter(other -> other.species().element().equals(species.element()))
              .toList();
      String label =
          own && like.size() > 1 ? species.element() + (like.indexOf(kind) + 1) : species.label();
      labels.add(label);
      rows.add(
          label + " " + masses.getOrDefault(species.label(), "0") + " " + species.potentialName());
      var settings = new TreeMap<>(species.settings());
      settings.putAll(own ? start(kind, carried.moments()) : kind.settings());
      if (spin) {
        settings.putIfAbsent(MOMENT, FittedSettings.text(kind.moment().z()));
      }
      settings.forEach(
          (key, value) -> {
            if (key.contains(" ")) {
              hubbard.add(key.replace("#", label) + " " + value);
            } else {
              system.set(key.replace("#", String.valueOf(labels.size())), value);
            }
          });
    }
    cards.removeIf(card -> card.name().equals("ATOMIC_SPECIES"));
    cards.add(new PwInput.Card("ATOMIC_SPECIES", "", "ATOMIC_SPECIES", rows));
    cards.replaceAll(
        card ->
            card.name().equals("HUBBARD")
                ? new PwInput.Card(
                    card.name(),
                    card.option(),
                    card.heading(),
                    Stream.concat(
                            hubbard.stream(),
                            card.lines().stream().filter(line -> !HUBBARD.matcher(line).matches()))
                        .toList())
                : card);
    // pw.x stops at DFT+U without any Hubbard atom.
    cards.removeIf(card -> card.name().equals("HUBBARD") && card.lines().isEmpty());
    if (system.matching("hubbard_(u|j0?|v|alpha|beta)\\(.*").values().stream()
        .allMatch("0"::equals)) {
      system.remove("lda_plus_u.*|u_projection_type");
    }
    return carried.sites().stream().map(site -> labels.get(kinds.indexOf(site))).toList();
  }

  /** pw.x takes a moment as a part of the valence charge, and its direction as two angles. */
  private static Map<String, String> start(Site site, FittedSettings.Moments moments) {
    Vector3 part =
        site.moment().times(1 / site.species().potential().map(Potential::valence).orElse(10.0));
    if (moments == FittedSettings.Moments.CRYSTAL_COLLINEAR || part.norm() == 0) {
      return Map.of(MOMENT, FittedSettings.text(Math.max(-0.99, Math.min(0.99, part.z()))));
    }
    return Map.of(
        MOMENT,
        FittedSettings.text(Math.min(0.99, part.norm())),
        "angle1(#)",
        FittedSettings.text(Math.toDegrees(Math.acos(part.z() / part.norm()))),
        "angle2(#)",
        FittedSettings.text(Math.toDegrees(Math.atan2(part.y(), part.x()))));
  }
}
