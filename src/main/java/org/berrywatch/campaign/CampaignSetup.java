package org.berrywatch.campaign;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.campaign.strategy.Attempt;
import org.berrywatch.campaign.strategy.CrystalRecord;
import org.berrywatch.campaign.strategy.RunSpec;
import org.berrywatch.campaign.strategy.StrategySettings;
import org.berrywatch.campaign.strategy.StrategySettings.Physics;
import org.berrywatch.crystal.match.Alignment;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.inputs.Template;
import org.berrywatch.inputs.TemplateFitter;
import org.berrywatch.inputs.Tuning;
import org.berrywatch.io.ErrorText;
import org.berrywatch.io.FileStamp;
import org.berrywatch.io.Listing;
import org.berrywatch.io.TypedText;
import org.berrywatch.plan.Decks;
import org.berrywatch.plan.Planner;
import org.berrywatch.settings.CampaignSettings;
import org.berrywatch.settings.Configuration;
import org.berrywatch.settings.Settings;
import org.berrywatch.settings.SettingsError;

/** A campaign's settings, with its files read and checked. */
public final class CampaignSetup {
  private static final int DEFAULT_BUDGET = 20;
  private static final int DEFAULT_PARENTS = 3;

  private final CampaignSettings settings;
  private final Configuration configuration;
  private final Planner planning;
  private final JobScript script;
  private final Digests digests;
  private final Map<String, TemplateFitter> templates = new TreeMap<>();
  private final StrategySettings rules;

  private CampaignSetup(CampaignSettings settings, Configuration configuration) throws IOException {
    this.settings = settings;
    this.configuration = configuration;
    digests = new Digests(settings);
    double step = Objects.requireNonNullElse(settings.step(), Alignment.STEP_LIMIT);
    KMesh mesh = settings.mesh() == null ? null : KMesh.parse(settings.mesh());
    planning =
        new Planner(false, step, settings.count(), mesh, settings.spacing(), settings.phases());
    Path file = existing(settings.script());
    script = new JobScript(TypedText.read(file));
    if (script.text().isBlank()) {
      throw new SettingsError(file + " is empty. Write the command that runs the DFT code in it.");
    }
    var physics = new ArrayList<>(List.of(physics(settings.template(), false, false)));
    for (String fallback : fallbacks()) {
      physics.add(physics(fallback, true, false));
    }
    Physics relax = settings.relax() == null ? null : physics(settings.relax(), false, true);
    rules =
        new StrategySettings(
            digests.ofPlan(physics, relax, parents(), step, potentials()),
            physics,
            relax,
            digests.ofScript(script.text(), configuration.settings().commands()),
            Objects.requireNonNullElse(settings.budget(), DEFAULT_BUDGET));
  }

  private List<String> fallbacks() {
    return Objects.requireNonNullElse(settings.fallback(), List.of());
  }

  private Optional<Path> library() {
    return Optional.ofNullable(settings.pseudos()).map(this::existing);
  }

  /** The library's files, and then those that the templates name. */
  private List<Path> potentials() throws IOException {
    var files = new ArrayList<Path>();
    for (Path library : library().stream().toList()) {
      Listing.names(library).stream()
          .map(library::resolve)
          .flatMap(entry -> Files.isDirectory(entry) ? filesOf(entry) : Stream.of(entry))
          .forEach(files::add);
    }
    templates.values().stream()
        .flatMap(fitter -> fitter.template().listed().stream())
        .flatMap(site -> site.species().potential().stream())
        .forEach(potential -> files.add(potential.file()));
    return files;
  }

  /** Throws a {@link SettingsError} that names what cannot be used. */
  public static CampaignSetup read(CampaignSettings settings, Configuration configuration) {
    try {
      return new CampaignSetup(settings, configuration);
    } catch (RunProblem e) {
      throw new SettingsError(Planning.words(e));
    } catch (IOException | IllegalArgumentException e) {
      throw new SettingsError(
          "The campaign of " + settings.inbox() + " cannot start: " + ErrorText.describe(e));
    }
  }

  /** The state of the files that a setup is read from, which changes when one is edited. */
  String stamp() {
    return Stream.concat(
            Stream.of(settings.template(), settings.script(), settings.relax(), settings.pseudos()),
            fallbacks().stream())
        .filter(Objects::nonNull)
        .flatMap(name -> filesOf(configuration.path(name)))
        .map(file -> FileStamp.of(file).digestText())
        .collect(Collectors.joining());
  }

  /** A template for VASP is several files. */
  private static Stream<Path> filesOf(Path given) {
    Path folder = Files.isDirectory(given) ? given : Listing.parentOf(given);
    return Stream.concat(
        Stream.of(given),
        Stream.of("INCAR", "KPOINTS", "POSCAR", "POTCAR", "POTCAR.spec")
            .map(folder::resolve)
            .filter(Files::exists));
  }

  private Path existing(String name) {
    Path path = configuration.path(name);
    if (Files.notExists(path)) {
      throw new SettingsError(path + " does not exist. Check the path.");
    }
    return path;
  }

  /** A new digest has the crystals planned again, which shows whose inputs have changed. */
  private Physics physics(String name, boolean fallback, boolean relaxes) throws IOException {
    var decks = new Decks(Optional.empty(), library(), false);
    Template template = decks.template(existing(name));
    Template.Dialect dialect = template.dialect();
    if (relaxes && !dialect.relaxes()) {
      throw new SettingsError(
          template.file() + " asks for no relaxation. Give --relax an input that does.");
    }
    boolean several = Listing.nameOf(template.file()).startsWith("INCAR");
    List<Path> files = several ? filesOf(template.file()).toList() : List.of(template.file());
    String library = library().map(Path::toString).orElse("");
    String digest = digests.ofTemplate(files, library, fallback, relaxes);
    var use = fallback ? TemplateFitter.Use.FALLBACK : TemplateFitter.Use.CAMPAIGN;
    templates.put(digest, decks.fitter(template, use));
    return new Physics(
        digest, Listing.nameOf(existing(name)), dialect.smearing() > 2.5 * Tuning.SHARP);
  }

  TemplateFitter template(Physics physics) {
    return Objects.requireNonNull(templates.get(physics.digest()));
  }

  /** The template of a run; empty if it has been edited since the crystal was planned. */
  Optional<TemplateFitter> template(CrystalRecord crystal, RunSpec spec) {
    return crystal.planOf(spec).templateOf(spec).map(templates::get);
  }

  CampaignSettings settings() {
    return settings;
  }

  StrategySettings rules() {
    return rules;
  }

  Planner planning() {
    return planning;
  }

  JobScript script() {
    return script;
  }

  int parents() {
    return Objects.requireNonNullElse(settings.parents(), DEFAULT_PARENTS);
  }

  int atOnce() {
    boolean local = settings.kind() == Settings.ExecutorKind.LOCAL;
    int usual = local ? 1 : configuration.settings().slurm().jobs();
    return Objects.requireNonNullElse(settings.atOnce(), usual);
  }

  /** The time that an attempt gets, where the script tells Slurm of one. */
  Optional<Duration> limitOf(Attempt attempt) {
    int doublings = Collections.frequency(attempt.mends(), Tuning.Mend.LONGER);
    return settings.kind() == Settings.ExecutorKind.SLURM
        ? script.limit().map(time -> time.multipliedBy(1L << doublings))
        : Optional.empty();
  }

  Path inbox() {
    return configuration.path(settings.inbox());
  }

  /** The templates, which are no crystals even where they lie in the inbox. */
  Set<Path> ownFiles() {
    return templates.values().stream()
        .map(fitter -> fitter.template().file())
        .collect(Collectors.toSet());
  }

  public Path work() {
    return configuration.path(settings.work());
  }

  Path results() {
    return configuration.resultsOf(settings);
  }

  Path runs() {
    return work().resolve("runs");
  }

  Path folderOf(CrystalRecord crystal) {
    return runs().resolve(crystal.folder());
  }

  RunFolder folderOf(CrystalRecord crystal, Attempt attempt) {
    return new RunFolder(folderOf(crystal).resolve(attempt.folder()));
  }
}
