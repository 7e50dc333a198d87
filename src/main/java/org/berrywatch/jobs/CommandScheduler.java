package org.berrywatch.jobs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.berrywatch.io.Listing;
import org.berrywatch.io.Numbers;
import org.berrywatch.settings.Commands;

/** Any scheduler, through three commands of the user's. Each runs without a shell. */
record CommandScheduler(Programs programs, Commands commands) implements Scheduler {
  private static final Pattern PLACEHOLDER = Pattern.compile("\\{\\{(script|folder|id)}}");
  private static final String QUOTED_PLACEHOLDER = "(['\"])(" + PLACEHOLDER.pattern() + ")\\1";

  /** The number in such answers as "4711.server" and "Job &lt;4711&gt; is submitted". */
  private static final Pattern NUMBER =
      Pattern.compile("(?m)^(?:\\s*|Job <|Your job |Submitted batch job )(\\d+)(?![\\w-])");

  @Override
  public Ticket submit(String name, Path script, Needs needs) throws IOException {
    Path folder = Listing.parentOf(script);
    List<String> command =
        filled(commands.submit(), Map.of("script", script.toString(), "folder", folder.toString()));
    // LSF takes its script on standard input, and so does any command that does not name it.
    boolean named = commands.submit().stream().anyMatch(word -> word.contains("{{script}}"));
    byte[] input = named ? new byte[0] : Files.readAllBytes(script);
    String printed = programs.submit(folder, command, input).strip();
    Matcher number = NUMBER.matcher(printed);
    String last = printed.replaceFirst("(?s).*\\s", "");
    return new Ticket(name, printed.equals(last) || !number.find() ? last : number.group(1), "");
  }

  /** A job is alive if its id begins a line. PBS may cut the server's name after the dot. */
  @Override
  public Map<Ticket, JobState> states(Collection<Ticket> jobs) throws IOException {
    boolean oneByOne = commands.states().stream().anyMatch(word -> word.contains("{{id}}"));
    List<Ticket> known = jobs.stream().filter(job -> !job.id().isEmpty()).toList();
    Set<String> listed = oneByOne || known.isEmpty() ? Set.of() : listed("");
    var states = new HashMap<Ticket, JobState>();
    for (Ticket job : known) {
      if ((oneByOne ? listed(job.id()) : listed).contains(stem(job.id()))) {
        states.put(job, JobState.ALIVE);
      }
    }
    return states;
  }

  /** The first word of each line is an id, and so are the others if all start with a digit. */
  private Set<String> listed(String id) throws SchedulerUnavailable {
    var ids = new HashSet<String>();
    for (String line :
        programs.query(filled(commands.states(), Map.of("id", id))).lines().toList()) {
      List<String> words = Numbers.words(line);
      boolean onlyIds = words.stream().allMatch(word -> word.matches("\\d\\S*"));
      (onlyIds ? words : words.subList(0, 1)).forEach(word -> ids.add(stem(word)));
    }
    return ids;
  }

  private static String stem(String id) {
    return id.replaceFirst("^(\\d+)\\..*", "$1");
  }

  @Override
  public void cancel(Ticket job) throws IOException {
    if (!job.id().isEmpty() && !commands.cancel().isEmpty()) {
      programs.run(filled(commands.cancel(), Map.of("id", job.id())));
    }
  }

  /** In the text after a shell's -c, a value is quoted, so that a file's name is never code. */
  private static List<String> filled(List<String> words, Map<String, String> values) {
    var command = new ArrayList<String>();
    boolean afterShell = false;
    for (int i = 0; i < words.size(); i++) {
      boolean code = afterShell && words.get(i - 1).matches("-[a-z]*c");
      afterShell |= words.get(i).matches("(.*/)?[a-z]{0,2}sh");
      String word = code ? words.get(i).replaceAll(QUOTED_PLACEHOLDER, "$2") : words.get(i);
      Function<MatchResult, String> replacement =
          found -> {
            String value = values.getOrDefault(found.group(1), "");
            return Matcher.quoteReplacement(code ? Programs.quoted(value) : value);
          };
      command.add(PLACEHOLDER.matcher(word).replaceAll(replacement));
    }
    return command;
  }
}
