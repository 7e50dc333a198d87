package org.berrywatch.jobs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.io.Listing;
import org.berrywatch.io.Numbers;
import org.berrywatch.settings.Commands;

/** Any scheduler, through three commands of the user's. Each runs without a shell. */
record CommandScheduler(Programs programs, Commands commands) implements Scheduler {
  private static final Pattern PLACEHOLDER = Pattern.compile("\\{\\{(script|folder|id)}}");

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
    try {
      String printed =
          programs.runIn(folder, command, named ? new byte[0] : Files.readAllBytes(script)).strip();
      Matcher number = NUMBER.matcher(printed);
      String last = printed.replaceFirst("(?s).*\\s", "");
      return new Ticket(name, printed.equals(last) || !number.find() ? last : number.group(1), "");
    } catch (IOException e) {
      if (!Programs.wasUnanswered(e)) {
        throw e;
      }
      return Ticket.named(name);
    }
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

  private Set<String> listed(String id) throws SchedulerUnavailable {
    try {
      return programs
          .run(filled(commands.states(), Map.of("id", id)))
          .lines()
          .map(Numbers::words)
          .filter(words -> !words.isEmpty())
          .flatMap(
              words ->
                  words.stream().allMatch(word -> word.matches("\\d\\S*"))
                      ? words.stream()
                      : Stream.of(words.get(0)))
          .map(CommandScheduler::stem)
          .collect(Collectors.toSet());
    } catch (IOException e) {
      throw new SchedulerUnavailable(e);
    }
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
    for (int i = 0; i < words.size(); i++) {
      boolean code =
          i > 1
              && words.get(i - 1).matches("-[a-z]*c")
              && words.subList(0, i).stream().anyMatch(word -> word.matches("(.*/)?[a-z]{0,2}sh"));
      String word =
          code
              ? words.get(i).replaceAll("(['\"])(" + PLACEHOLDER.pattern() + ")\\1", "$2")
              : words.get(i);
      command.add(
          PLACEHOLDER
              .matcher(word)
              .replaceAll(
                  found -> {
                    String value = values.getOrDefault(found.group(1), "");
                    return Matcher.quoteReplacement(code ? Programs.quoted(value) : value);
                  }));
    }
    return command;
  }
}
