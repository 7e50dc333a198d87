package org.berrywatch.campaign;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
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
import org.berrywatch.crystal.match.Alignment;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.inputs.Template;
import org.berrywatch.inputs.TemplateFitter;
import org.berrywatch.inputs.Tuning;
import org.berrywatch.io.ErrorText;
import org.berrywatch.io.FileStamp;
import org.berrywatch.io.Fingerprint;
import org.berrywatch.io.Lines;
import org.berrywatch.io.Listing;
import org.berrywatch.io.TypedText;
import org.berrywatch.plan.Decks;
import org.berrywatch.plan.PlanRules;
import org.berrywatch.settings.CampaignSettings;
import org.berrywatch.settings.Configuration;
import org.berrywatch.settings.Settings;
import org.berrywatch.settings.SettingsError;

/** A campaign's settings, with its files read and checked. */
public final class CampaignSetup {
  private static final int BUDGET = 20;
  private static final int PARENTS = 3;

  private final CampaignSettings settings;
  private final Configuration configuration;
  private final PlanRules planning;
  private final JobScript script;
  private final Map<String, TemplateFitter> templates = new HashMap<>();
  private final StrategySettings rules;

  private CampaignSetup(CampaignSettings settings, Configuration configuration) throws IOException {
    this.settings = settings;
    this.configuration = configuration;
    planning =
        new PlanRules(
            false,
            Objects.requireNonNullElse(settings.step(), Alignment.STEP_LIMIT),
            settings.count(),
            settings.mesh() == null ? null : KMesh.parse(settings.mesh()),
            settings.spacing(),
            settings.phases());
    script = new JobScript(TypedText.read(existing(settings.script())));
    if (script.text().isBlank()) {
      throw new SettingsError(
          configuration.path(settings.script())
              + " is empty. Write the command that runs the DFT code in it.");
    }
    var physics =
        new ArrayList<>(List.of(physics(settings.template(), TemplateFitter.Use.CAMPAIGN, false)));
    for (String fallback : Objects.requireNonNullElse(settings.fallback(), List.<String>of())) {
      physics.add(physics(fallback, TemplateFitter.Use.FALLBACK, false));
    }
    StrategySettings.Physics relax =
        settings.relax() == null
            ? null
            : physics(settings.relax(), TemplateFitter.Use.CAMPAIGN, true);
    Fingerprint plan =
        new Fingerprint().add(physics + " " + relax + " " + parents() + " " + planning);
    if (settings.pseudos() != null) {
      Path library = existing(settings.pseudos());
      Listing.names(library).stream()
          .map(library::resolve)
          .flatMap(entry -> Files.isDirectory(entry) ? filesOf(entry) : Stream.of(entry))
          .forEach(file -> plan.add(FileStamp.of(file).digestText()));
    }
    new TreeMap<>(templates)
        .values().stream()
            .flatMap(carrying -> carrying.template().listed().stream())
            .flatMap(site -> site.species().potential().stream())
            .forEach(potential -> plan.add(FileStamp.of(potential.file()).digestText()));
    rules =
        new StrategySettings(
            plan.hex(),
            physics,
            relax,
            new Fingerprint()
                .add(script.text() + settings.kind() + configuration.settings().commands())
                .hex(),
            Objects.requireNonNullElse(settings.budget(), BUDGET));
  }

  /** Throws a {@link SettingsError} that names what cannot be used. */
  public static CampaignSetup read(CampaignSettings settings, Configuration configuration) {
    try {
      return new CampaignSetup(settings, configuration);
    } catch (RunProblem e) {
      throw new SettingsError(e.getMessage() + " " + e.finding().remedy());
    } catch (IOException | IllegalArgumentException e) {
      throw new SettingsError(
          "The campaign of " + settings.inbox() + " cannot start: " + ErrorText.describe(e));
    }
  }

  /** The state of the files that a setup is read from, which changes when one is edited. */
  static String stamp(CampaignSettings settings, Configuration configuration) {
    return Stream.concat(
            Stream.of(settings.template(), settings.script(), settings.relax(), settings.pseudos())
                .filter(Objects::nonNull),
            Stream.ofNullable(settings.fallback()).flatMap(List::stream))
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
  private StrategySettings.Physics physics(String name, TemplateFitter.Use use, boolean relaxes)
      throws IOException {
    var decks =
        new Decks(
            Optional.empty(), Optional.ofNullable(settings.pseudos()).map(this::existing), false);
    Template template = decks.template(existing(name));
    Tuning tuning = template.dialect().tuning();
    if (relaxes && !tuning.relaxes()) {
      throw new SettingsError(
          template.file() + " asks for no relaxation. Give --relax an input that does.");
    }
    var digest =
        new Fingerprint()
            .add(
                use
                    + " "
                    + relaxes
                    + " "
                    + settings.primitive()
                    + " "
                    + planning.mesh()
                    + " "
                    + settings.spacing()
                    + " "
                    + settings.phases());
    digest.add(settings.pseudos() == null ? "" : existing(settings.pseudos()).toString());
    boolean several = Listing.nameOf(template.file()).startsWith("INCAR");
    for (Path file : several ? filesOf(template.file()).toList() : List.of(template.file())) {
      digest.add(Lines.head(file, TypedText.MAX_BYTES));
    }
    templates.put(digest.hex(), decks.carrying(template, use));
    return new StrategySettings.Physics(
        digest.hex(), Listing.nameOf(existing(name)), tuning.smearing() > 2.5 * Tuning.SHARP);
  }

  TemplateFitter template(StrategySettings.Physics physics) {
    return Objects.requireNonNull(templates.get(physics.digest()));
  }

  /** The template of a run; empty if it has been edited since the crystal was planned. */
  Optional<TemplateFitter> template(CrystalRecord crystal, RunSpec spec) {
    return crystal.layoutOf(spec).templateOf(spec).map(templates::get);
  }

  CampaignSettings settings() {
    return settings;
  }

  StrategySettings rules() {
    return rules;
  }

  PlanRules planning() {
    return planning;
  }

  JobScript script() {
    return script;
  }

  int parents() {
    return Objects.requireNonNullElse(settings.parents(), PARENTS);
  }

  int atOnce() {
    return Objects.requireNonNullElse(
        settings.atOnce(),
        settings.kind() == Settings.ExecutorKind.LOCAL
            ? 1
            : configuration.settings().slurm().jobs());
  }

  /** The time that an attempt gets, where the script tells Slurm of one. */
  Optional<Duration> limitOf(Attempt attempt) {
    return script
        .limit()
        .filter(time -> settings.kind() == Settings.ExecutorKind.SLURM)
        .map(
            time ->
                time.multipliedBy(
                    1L << Collections.frequency(attempt.mends(), Tuning.Mend.LONGER)));
  }

  Path inbox() {
    return configuration.path(settings.inbox());
  }

  /** The templates, which are no crystals even where they lie in the inbox. */
  Set<Path> ownFiles() {
    return templates.values().stream()
        .map(carrying -> carrying.template().file())
        .collect(Collectors.toSet());
  }

  public Path work() {
    return configuration.path(settings.work());
  }

  Path results() {
    return configuration.resultsOf(settings);
  }

  Path folderOf(CrystalRecord crystal) {
    return work().resolve("runs").resolve(crystal.folder());
  }

  RunFolder folderOf(CrystalRecord crystal, Attempt attempt) {
    return new RunFolder(folderOf(crystal).resolve(attempt.folder()));
  }
}
