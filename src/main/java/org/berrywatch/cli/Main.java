package org.berrywatch.cli;

import io.quarkus.runtime.annotations.QuarkusMain;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.berrywatch.chain.Version;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.flux.MemoryPlan;
import org.berrywatch.io.ErrorText;
import org.berrywatch.jobs.JobEnd;
import org.berrywatch.report.PlainText;
import org.berrywatch.settings.SettingsError;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/**
 * The entry point. Only {@code watch}, {@code campaign}, {@code demo} and a test alert go on to
 * boot Quarkus.
 */
@QuarkusMain
@Command(
    name = "berrywatch",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    versionProvider = Main.Release.class,
    synopsisSubcommandLabel = "COMMAND",
    description = "Ferroelectric polarization from DFT runs, by Berry flux diagonalization.",
    footer =
        "%nExit codes: 0 stable or done, 1 internal error, 2 usage or configuration,%n3 unstable, 4"
            + " rejected, 5 waiting.")
public final class Main {
  static final int INTERNAL_ERROR = 1;
  static final int USAGE = 2;

  private static final List<String> COMMANDS =
      List.of(
          "demo",
          "compute",
          "compare",
          "plan",
          "campaign",
          "scan",
          "watch",
          "status",
          "retry",
          "forget",
          "stop",
          "doctor",
          "bench",
          "help");

  /** Gives {@code --version} its text. */
  static final class Release implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"berrywatch " + Version.NUMBER};
    }
  }

  private Main() {}

  public static void main(String[] args) {
    System.exit(
        run(
            new PrintWriter(System.out, true, StandardCharsets.UTF_8),
            new PrintWriter(System.err, true, StandardCharsets.UTF_8),
            args));
  }

  /** Runs a command and returns its exit code. */
  public static int run(PrintWriter out, PrintWriter err, String... args) {
    // Each built-in converter loads a part of the JDK that no option uses.
    System.setProperty("picocli.converters.excludes", "java\\.(sql|time)\\..*");
    var line = new CommandLine(new Main());
    for (String name :
        args.length > 0 && COMMANDS.contains(args[0]) && !args[0].equals("help")
            ? List.of(args[0])
            : COMMANDS) {
      line.addSubcommand(name.equals("help") ? new CommandLine.HelpCommand() : command(name));
    }
    line.setOut(out).setErr(err).setCaseInsensitiveEnumValuesAllowed(true).setExpandAtFiles(false);
    line.setParameterExceptionHandler(
        (e, given) -> {
          explain(e, given, err);
          return USAGE;
        });
    line.setExecutionExceptionHandler(
        (e, failed, parsed) -> {
          int failure = report(e, err);
          return e instanceof MemoryPlan.TooSmall && isJob(args) ? JobEnd.NEEDS_MEMORY : failure;
        });
    int code;
    try {
      code = line.execute(args);
    } catch (OutOfMemoryError e) {
      err.println(outOfMemory(e));
      code = isJob(args) ? JobEnd.NEEDS_MEMORY : INTERNAL_ERROR;
    }
    out.flush();
    err.flush();
    return code;
  }

  private static void explain(
      CommandLine.ParameterException mistake, String[] args, PrintWriter err) {
    CommandLine line = mistake.getCommandLine();
    if (args.length == 0) {
      line.usage(err);
      err.println("\nTry 'berrywatch demo' first, and 'berrywatch help COMMAND' for more.");
      return;
    }
    boolean unknownCommand = line.getParent() == null && !args[0].startsWith("-");
    err.println("berrywatch: " + (unknownCommand ? notACommand(args[0]) : mistake.getMessage()));
    if (mistake instanceof CommandLine.UnmatchedArgumentException unmatched
        && !unmatched.getSuggestions().isEmpty()) {
      err.println("Did you mean " + unmatched.getSuggestions().get(0) + "?");
    }
    err.println("See '" + line.getCommandSpec().qualifiedName() + " --help'.");
  }

  /** The daemon's computations have an exit code of their own for too little memory. */
  private static boolean isJob(String... args) {
    return Stream.of(args).anyMatch(arg -> arg.startsWith("--job="));
  }

  private static Callable<Integer> command(String name) {
    return switch (name) {
      case "compute" -> new ComputeCommand();
      case "plan" -> new PlanCommand();
      case "campaign" -> new CampaignCommand();
      case "compare" -> new CompareCommand();
      case "bench" -> new BenchCommand();
      case "status" -> new StatusCommand();
      case "watch" -> new WatchCommand();
      case "scan" -> new ScanCommand();
      case "retry" -> new RetryCommand();
      case "forget" -> new ForgetCommand();
      case "stop" -> new StopCommand();
      case "doctor" -> new DoctorCommand();
      default -> new DemoCommand();
    };
  }

  private static int report(Exception e, PrintWriter err) {
    if (e instanceof RunProblem problem) {
      err.println("berrywatch: " + problem.getMessage() + " " + problem.finding().remedy());
      return USAGE;
    } else if (e instanceof SettingsError || e instanceof MemoryPlan.TooSmall) {
      err.println("berrywatch: " + e.getMessage());
      return USAGE;
    } else if (e instanceof IOException || e instanceof UncheckedIOException) {
      err.println("berrywatch: " + ErrorText.describe(e));
    } else {
      err.println("berrywatch: internal error; please report it with this trace.");
      e.printStackTrace(err);
    }
    return INTERNAL_ERROR;
  }

  private static String notACommand(String word) {
    return "'%s' is not a command. The commands are %s."
        .formatted(PlainText.line(word), String.join(", ", COMMANDS));
  }

  private static String outOfMemory(OutOfMemoryError e) {
    return "berrywatch: out of memory (%s). Give it more with BERRYWATCH_JAVA_OPTS=-Xmx4g."
        .formatted(e.getMessage());
  }
}
