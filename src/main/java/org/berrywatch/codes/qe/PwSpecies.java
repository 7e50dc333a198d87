package org.berrywatch.codes.qe;

import static org.berrywatch.inputs.FittedSettings.text;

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
import java.util.stream.Stream;
import org.berrywatch.codes.qe.upf.Upf;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Elements;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.inputs.FittedSettings;
import org.berrywatch.inputs.FittedSettings.Moments;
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

  private static final String ANY_ARRAY = "(" + ARRAYS + ")(\\(.*)?";

  /** The species' number is an array's last index, except in Hubbard_occ. */
  private static final Pattern INDEXED =
      Pattern.compile("(" + ARRAYS + ")(?:\\(([^:]*,)?(\\d{1,3})(?::\\d*)?\\))?");

  private static final Pattern OCCUPATION = Pattern.compile("hubbard_occ\\((\\d{1,3})(,.*)");
  private static final Pattern HUBBARD =
      Pattern.compile("(?i)(?!V\\s)(\\w+)\\s+(\\S+?)(-\\d[spdf]\\S*)\\s+(.*)");

  private PwSpecies() {}

  static Optional<Potential> potentialAt(Path file) {
    if (!Files.isRegularFile(file) || Compression.isCompressed(file)) {
      return Optional.empty();
    }
    return RunProblem.ifReadable(() -> Upf.read(file))
        .flatMap(upf -> upf)
        .map(
            upf ->
                new Potential(
                    file, Listing.nameOf(file), Elements.of(upf.element()), upf.valence()))
        .filter(potential -> Elements.isSymbol(potential.element()));
  }

  private static Optional<Potential> potential(PwInput input, String name) {
    return input.pseudoDir().flatMap(folder -> potentialAt(folder.resolve(name)));
  }

  /** The whole lines of the ATOMIC_SPECIES card: a label, a mass and a potential. */
  private static List<List<String>> wholeRows(PwInput input) {
    return input.lines("ATOMIC_SPECIES").stream()
        .map(Numbers::words)
        .filter(row -> row.size() > 2)
        .toList();
  }

  /** The input's structure, with the elements that its potentials' headers name. */
  static Structure structureOf(PwInput input) {
    var elements = new HashMap<String, String>();
    for (List<String> row : wholeRows(input)) {
      potential(input, row.get(2)).ifPresent(header -> elements.put(row.get(0), header.element()));
    }
    Structure labelled = input.structure();
    var atoms = new ArrayList<Atom>();
    for (Atom atom : labelled.atoms()) {
      String element = elements.getOrDefault(atom.label(), atom.element());
      atoms.add(new Atom(atom.label(), element, atom.position()));
    }
    return new Structure(labelled.lattice(), atoms);
  }

  /**
   * One site for each species of the input. An element that only the HUBBARD card names is one too.
   */
  static List<Site> read(PwInput input) {
    int lines = input.lines("ATOMIC_SPECIES").size();
    var rows = new ArrayList<List<String>>();
    if (lines > 0) {
      int count = input.namelist("SYSTEM").has("ntyp") ? input.count("ntyp") : lines;
      rows.addAll(input.rows("ATOMIC_SPECIES", count, 3));
    }
    var settings = new ArrayList<Map<String, String>>();
    rows.forEach(row -> settings.add(new TreeMap<>()));
    input
        .namelist("SYSTEM")
        .matching(ANY_ARRAY)
        .forEach((key, value) -> deal(key, value, settings));
    for (String line : input.lines("HUBBARD")) {
      Matcher term = HUBBARD.matcher(line);
      if (term.matches()) {
        String label = term.group(2);
        int index =
            (int) rows.stream().takeWhile(row -> !row.get(0).equalsIgnoreCase(label)).count();
        if (index == rows.size()) {
          if (!Elements.isSymbol(label)
              || rows.stream().anyMatch(row -> Elements.of(row.get(0)).equals(label))) {
            throw PwInput.fault("its HUBBARD card names %s, which is not in ATOMIC_SPECIES", label);
          }
          rows.add(List.of(label, "", ""));
          settings.add(new TreeMap<>());
        }
        String key = term.group(1).toUpperCase(Locale.ROOT) + " #" + term.group(3);
        settings.get(index).put(key, term.group(4));
      }
    }
    var sites = new ArrayList<Site>();
    for (List<String> row : rows) {
      Map<String, String> own = settings.get(sites.size());
      double moment = Numbers.parse(Objects.requireNonNullElse(own.remove(MOMENT), "0"));
      var direction = new TreeMap<String, String>();
      Stream.of("angle1(#)", "angle2(#)")
          .filter(own::containsKey)
          .forEach(key -> direction.put(key, own.remove(key)));
      Species species = Species.of(row.get(0), row.get(2), potential(input, row.get(2)), own);
      sites.add(new Site(species, new Vector3(0, 0, moment), direction));
    }
    return sites;
  }

  /** Deals the values of one assignment to an array out to the species that they are for. */
  private static void deal(String key, String value, List<Map<String, String>> settings) {
    Matcher first = OCCUPATION.matcher(key);
    Matcher last = INDEXED.matcher(key);
    if (settings.isEmpty() || !last.matches()) {
      String fault =
          settings.isEmpty() ? "it has no ATOMIC_SPECIES card" : "should be given entry by entry";
      throw PwInput.fault("%s goes by the number of a species, and %s", key, fault);
    }
    String number =
        first.matches() ? first.group(1) : Objects.requireNonNullElse(last.group(3), "1");
    String name =
        first.matches()
            ? "hubbard_occ(#" + first.group(2)
            : last.group(1) + "(" + Objects.requireNonNullElse(last.group(2), "") + "#)";
    int index = Integer.parseInt(number) - 1;
    for (String entry : last.group(2) == null ? entries(value) : List.of(value)) {
      if (index >= 0 && index < settings.size()) {
        boolean isNumber = entry.matches("[-+]?[.\\d][-+.\\deEdD]*");
        settings.get(index).put(name, isNumber ? text(Numbers.parse(entry)) : entry);
      }
      index++;
    }
  }

  /** A list's values, with repeats such as 2*0.5 written out. */
  private static List<String> entries(String list) {
    var entries = new ArrayList<String>();
    for (String word : Numbers.words(list)) {
      int times =
          word.matches("\\d{1,3}\\*.+") ? Numbers.integer(word.replaceFirst("\\*.*", "")) : 1;
      entries.addAll(Collections.nCopies(times, word.replaceFirst(".*\\*", "")));
    }
    return entries;
  }

  /**
   * Writes the species into a copy of an input, and gives each atom's label. pw.x has one starting
   * moment for a species, so atoms of one species with several moments become several.
   */
  static List<String> write(FittedSettings fitted, PwInput input) {
    boolean own = fitted.moments() != Moments.TEMPLATE;
    List<Site> kinds =
        fitted.sites().stream()
            .distinct()
            .sorted(Comparator.comparingInt(site -> fitted.species().indexOf(site.species())))
            .toList();
    Namelist system = input.namelist("SYSTEM");
    system.remove(ANY_ARRAY);
    system.set("ntyp", String.valueOf(kinds.size()));
    boolean spin =
        system.number("nspin").orElse(1.0) > 1
            || kinds.stream().anyMatch(kind -> kind.moment().norm() > 0);
    // A mass of zero has pw.x look it up.
    var masses = new HashMap<String, String>();
    wholeRows(input).forEach(row -> masses.putIfAbsent(row.get(0), row.get(1)));
    var labels = new ArrayList<String>();
    var rows = new ArrayList<String>();
    var hubbard = new ArrayList<String>();
    for (Site kind : kinds) {
      Species species = kind.species();
      if (species.potentialName().isEmpty()) {
        throw PwInput.fault(
            "its ATOMIC_SPECIES card has no %s, and no --pseudos was given", species.element());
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
      settings.putAll(own ? start(kind, fitted.moments()) : kind.settings());
      if (spin) {
        settings.putIfAbsent(MOMENT, text(kind.moment().z()));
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
    List<PwInput.Card> cards = input.cards();
    cards.removeIf(card -> card.name().equals("ATOMIC_SPECIES"));
    cards.add(new PwInput.Card("ATOMIC_SPECIES", "", "ATOMIC_SPECIES", rows));
    cards.replaceAll(card -> card.name().equals("HUBBARD") ? withTerms(card, hubbard) : card);
    // pw.x stops at DFT+U without any Hubbard atom.
    cards.removeIf(card -> card.name().equals("HUBBARD") && card.lines().isEmpty());
    if (system.matching("hubbard_(u|j0?|v|alpha|beta)\\(.*").values().stream()
        .allMatch("0"::equals)) {
      system.remove("lda_plus_u.*|u_projection_type");
    }
    return fitted.sites().stream().map(site -> labels.get(kinds.indexOf(site))).toList();
  }

  /** A HUBBARD card with these terms for the species, and its own terms for pairs of atoms. */
  private static PwInput.Card withTerms(PwInput.Card card, List<String> terms) {
    Stream<String> kept = card.lines().stream().filter(line -> !HUBBARD.matcher(line).matches());
    return card.with(Stream.concat(terms.stream(), kept).toList());
  }

  /** pw.x takes a moment as a part of the valence charge, and its direction as two angles. */
  private static Map<String, String> start(Site site, Moments moments) {
    Vector3 part =
        site.moment().times(1 / site.species().potential().map(Potential::valence).orElse(10.0));
    if (moments == Moments.CRYSTAL_COLLINEAR || part.norm() == 0) {
      return Map.of(MOMENT, text(Math.max(-0.99, Math.min(0.99, part.z()))));
    }
    return Map.of(
        MOMENT,
        text(Math.min(0.99, part.norm())),
        "angle1(#)",
        text(Math.toDegrees(Math.acos(part.z() / part.norm()))),
        "angle2(#)",
        text(Math.toDegrees(Math.atan2(part.y(), part.x()))));
  }
}
