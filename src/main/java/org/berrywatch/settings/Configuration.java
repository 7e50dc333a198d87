package org.berrywatch.settings;

import jakarta.validation.Validation;
import jakarta.validation.ValidatorFactory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;
import org.berrywatch.discovery.IgnoredFolders;
import org.berrywatch.io.ErrorText;
import org.berrywatch.io.Fingerprint;
import org.berrywatch.io.Listing;
import org.berrywatch.io.Resources;
import org.berrywatch.io.TypedText;
import org.berrywatch.io.Yaml;
import org.hibernate.validator.messageinterpolation.ParameterMessageInterpolator;
import org.jspecify.annotations.Nullable;

/**
 * Settings together with where they came from, which gives their paths and secrets a meaning.
 *
 * @param file the settings file, which need not exist
 * @param roots the watched folders, with variables and globs expanded
 */
public record Configuration(
    Settings settings, Path file, Map<String, String> environment, List<Path> roots) {
  private static final String HARMLESS_VARIABLES =
      "PATH|HOME|USER|LOGNAME|SHELL|LANG|LC_ALL|TZ|TMPDIR|LD_LIBRARY_PATH|MODULEPATH|XDG_CACHE_HOME"
          + "|BERRYWATCH_JAVA_OPTS|OPENBLAS_CORETYPE|SLURM_CONF(_SERVER)?|SLURM_CLUSTERS"
          + "|(SBATCH|SGE|PBS|LSF|LSB|TS)_[A-Z_]+";
  private static final String MOVE_IT = ", where berrywatch never writes; put it elsewhere";

  public Configuration(Settings settings, Path file, Map<String, String> environment) {
    this(settings, file, environment, expandedRoots(settings, file, environment));
  }

  /**
   * What the command line says in place of the file. Paths are absolute; a setting that it leaves
   * alone is null.
   */
  public record Overrides(
      @Nullable List<String> roots,
      @Nullable String results,
      @Nullable String state,
      @Nullable String poll,
      @Nullable String settle) {
    public static final Overrides NONE = new Overrides(null, null, null, null, null);

    /**
     * For commands that only need the results, and must work where a root's variable is not set.
     */
    public static final Overrides NO_ROOTS = new Overrides(List.of(), null, null, null, null);
  }

  /** Reads the given file, or the user's own if there is one, else the installation's. */
  public static Configuration read(
      Optional<Path> given, Overrides overrides, Map<String, String> environment) {
    Path own = xdg(environment, "XDG_CONFIG_HOME", ".config").resolve("berrywatch.yaml");
    Path shipped = installation().resolve("config/berrywatch.yaml");
    Path file = given.orElse(own).toAbsolutePath();
    Optional<Path> source =
        given.isPresent() ? given : Stream.of(own, shipped).filter(Files::exists).findFirst();
    try {
      String defaults = Resources.text("/berrywatch.yaml");
      Settings settings = Yaml.layered(defaults, source, overrides, Settings.class);
      return new Configuration(settings, file, environment);
    } catch (IOException e) {
      throw new SettingsError(
          "The settings in %s or on the command line cannot be used: %s. See %s for all of them."
              .formatted(source.orElse(file), ErrorText.describe(e), shipped));
    }
  }

  /** The folder that holds bin/, lib/ and routes/. */
  public static Path installation() {
    return Path.of(System.getProperty("berrywatch.home", "."));
  }

  /** Throws a {@link SettingsError} that names every mistake. */
  public Configuration checked() {
    List<String> mistakes = new ArrayList<>(Constraints.violatedBy(settings));
    String template = settings.remedy().template();
    if (template.isEmpty() != settings.remedy().work().isEmpty()) {
      mistakes.add("remedy.template and remedy.work go together");
    } else if (!template.isEmpty() && !Files.isReadable(path(template))) {
      mistakes.add("remedy.template names " + path(template) + ", which cannot be read");
    }
    // This throws if one of the patterns is none.
    ignored();
    boolean commanded =
        Stream.concat(
                Stream.of(settings.executor(), settings.remedy().scheduler()),
                settings.campaigns().stream().filter(Objects::nonNull).map(CampaignSettings::kind))
            .anyMatch(Settings.ExecutorKind.COMMANDS::equals);
    Commands commands = settings.commands();
    if (commanded && (commands.submit().isEmpty() || commands.states().isEmpty())) {
      mistakes.add(
          "the scheduler 'commands' needs commands.submit and commands.states; see "
              + installation().resolve("share/schedulers"));
    }
    if (state().toString().contains(";")) {
      mistakes.add("state may not have a ';' in its path");
    }
    var own =
        new TreeMap<>(
            Map.of("results", results(), "state", state(), "the state's folder of jobs", jobs()));
    work().ifPresent(folder -> own.put("remedy.work", folder));
    if (mistakes.isEmpty()) {
      checkCampaigns(own, mistakes);
    }
    own.forEach((key, folder) -> checkOverlap(key, folder, mistakes));
    if (!mistakes.isEmpty()) {
      String where = (Files.exists(file) ? file + " or on " : "") + "the command line";
      throw new SettingsError("Mistakes in " + where + ":\n  " + String.join("\n  ", mistakes));
    }
    return this;
  }

  /** No folder of berrywatch's may lie in a watched one, and only the state may hold one. */
  private void checkOverlap(String key, Path folder, List<String> mistakes) {
    for (Path root : roots) {
      if (liesIn(folder, root) || (!key.equals("state") && liesIn(root, folder))) {
        mistakes.add(
            "%s (%s) overlaps the watched folder %s".formatted(key, folder, root) + MOVE_IT);
      }
    }
  }

  /** Adds the campaigns' folders to berrywatch's own, none of which may lie in an inbox. */
  private void checkCampaigns(Map<String, Path> own, List<String> mistakes) {
    for (int i = 0; i < settings.campaigns().size(); i++) {
      CampaignSettings campaign = settings.campaigns().get(i);
      Path work = path(campaign.work());
      for (Path folder : List.of(work, resultsOf(campaign))) {
        if (!folder.equals(results()) && own.containsValue(folder)) {
          mistakes.add(folder + " is named twice; give each campaign a work folder of its own");
        } else if (!folder.equals(results())) {
          own.put("campaigns[" + i + "]." + (folder.equals(work) ? "work" : "results"), folder);
        }
      }
      if (work.equals(resultsOf(campaign))) {
        mistakes.add("a campaign's work and results must be two folders");
      }
    }
    for (CampaignSettings campaign : settings.campaigns()) {
      Path inbox = path(campaign.inbox());
      own.values().stream()
          .filter(folder -> liesIn(folder, inbox))
          .findFirst()
          .ifPresent(folder -> mistakes.add(folder + " lies in the inbox " + inbox + MOVE_IT));
    }
  }

  public Path resultsOf(CampaignSettings campaign) {
    return campaign.results() == null ? results() : path(campaign.results());
  }

  /** This is a class of its own, so that reading the settings does not load the validator. */
  private static final class Constraints {
    static List<String> violatedBy(Settings settings) {
      try (ValidatorFactory factory =
          Validation.byDefaultProvider()
              .configure()
              .messageInterpolator(new ParameterMessageInterpolator())
              .buildValidatorFactory()) {
        return factory.getValidator().validate(settings).stream()
            .map(
                violation ->
                    key(violation.getPropertyPath().toString()) + " " + violation.getMessage())
            .sorted()
            .toList();
      }
    }

    /** The key as the file spells it, such as stall-after for stallAfter. */
    private static String key(String path) {
      return path.replaceAll("\\.<.*", "").replaceAll("([A-Z])", "-$1").toLowerCase(Locale.ROOT);
    }
  }

  private static boolean liesIn(Path path, Path folder) {
    return real(path).startsWith(real(folder));
  }

  /** The path with links resolved, as far as it exists. */
  private static Path real(Path path) {
    try {
      return path.toRealPath();
    } catch (IOException e) {
      return path.getParent() == null ? path : real(path.getParent()).resolve(Listing.nameOf(path));
    }
  }

  /** A root inside another is watched as part of that one. */
  private static List<Path> expandedRoots(
      Settings settings, Path file, Map<String, String> environment) {
    var all = new LinkedHashSet<Path>();
    for (String text : settings.roots().stream().filter(Objects::nonNull).toList()) {
      all.addAll(RootPatterns.expand(text, part -> path(part, file, environment), environment));
    }
    return all.stream()
        .filter(
            root -> all.stream().noneMatch(other -> !other.equals(root) && root.startsWith(other)))
        .toList();
  }

  public IgnoredFolders ignored() {
    try {
      return new IgnoredFolders(settings.ignore().stream().filter(Objects::nonNull).toList());
    } catch (PatternSyntaxException e) {
      throw new SettingsError(
          "ignore has '%s', which is no pattern: %s. Write one such as 'old_*'."
              .formatted(e.getPattern(), e.getDescription()));
    }
  }

  public Path results() {
    return settings.results().isEmpty()
        ? xdg(environment, "XDG_DATA_HOME", ".local/share").resolve("results")
        : path(settings.results());
  }

  /** By default each results folder has a state of its own. */
  public Path state() {
    return settings.state().isEmpty()
        ? xdg(environment, "XDG_STATE_HOME", ".local/state")
            .resolve(new Fingerprint().add(results().toString()).hex().substring(0, 8))
        : path(settings.state());
  }

  /** Where each computation gets a folder. */
  public Path jobs() {
    return state().resolve("jobs");
  }

  /** Throws if a link would lead a file of berrywatch's into a watched folder. */
  public void requireUnwatched(Path path) throws IOException {
    for (Path root : roots()) {
      if (liesIn(path, root)) {
        throw new IOException(
            path + " leads into the watched folder " + root + ", where berrywatch never writes");
      }
    }
  }

  public Optional<Path> work() {
    return Optional.of(settings.remedy().work()).filter(text -> !text.isEmpty()).map(this::path);
  }

  public Path userRoutes() {
    return path(settings.routes().folder().isEmpty() ? "routes" : settings.routes().folder());
  }

  public Path path(String text) {
    return path(text, file, environment);
  }

  private static Path path(String text, Path file, Map<String, String> environment) {
    boolean atHome = text.equals("~") || text.startsWith("~/");
    Path base = atHome ? home(environment) : Listing.parentOf(file);
    return base.resolve(atHome ? "." + text.substring(1) : text).normalize();
  }

  /** The secret that the settings {@code key}-env or {@code key}-file point to. */
  public Optional<String> secret(String key, String variable, String secretFile) {
    if (environment.containsKey(variable) && !variable.isEmpty()) {
      return Optional.ofNullable(environment.get(variable));
    } else if (!variable.isEmpty()) {
      // The name is not repeated: someone may have put the secret itself there.
      throw new SettingsError(
          "The environment variable that %s-env names is not set. Export it before starting berrywatch."
              .formatted(key));
    }
    try {
      return secretFile.isEmpty()
          ? Optional.empty()
          : Optional.of(TypedText.read(path(secretFile)).strip());
    } catch (IOException e) {
      throw new SettingsError(
          "The file that " + key + "-file names cannot be read. Check its path and permissions.");
    }
  }

  /**
   * What a child process may see: a short list of harmless variables, and never one that holds a
   * secret.
   */
  public Map<String, String> childEnvironment() {
    var kept = new HashMap<>(scriptEnvironment());
    kept.keySet().removeIf(name -> !name.matches(HARMLESS_VARIABLES));
    kept.put("JAVA_HOME", System.getProperty("java.home"));
    return kept;
  }

  /**
   * What a campaign's script sees: the user's own environment, less the secrets that the settings
   * name.
   */
  public Map<String, String> scriptEnvironment() {
    var kept = new HashMap<>(environment);
    kept.remove(settings.mail().passwordEnv());
    kept.remove(settings.queue().passwordEnv());
    kept.remove(settings.webhook().urlEnv());
    kept.remove("MALLOC_ARENA_MAX");
    return kept;
  }

  private static Path home(Map<String, String> environment) {
    return Path.of(environment.getOrDefault("HOME", System.getProperty("user.home")));
  }

  private static Path xdg(Map<String, String> environment, String variable, String otherwise) {
    String folder = environment.getOrDefault(variable, "");
    return (folder.startsWith("/") ? Path.of(folder) : home(environment).resolve(otherwise))
        .resolve("berrywatch");
  }

  /** The environment is left out, since it holds the secrets. */
  @Override
  public String toString() {
    return "Configuration[" + file + "]";
  }

  /** The folders outside a chain's own in which its remedies may lie, the preferred one first. */
  public List<Path> remedyPlaces(String chain) {
    Path inResults = results().resolve(chain);
    return work().map(work -> List.of(inResults, work.resolve(chain))).orElse(List.of(inResults));
  }
}
