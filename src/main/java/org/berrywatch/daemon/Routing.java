package org.berrywatch.daemon;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.apache.camel.CamelContext;
import org.apache.camel.Message;
import org.apache.camel.ProducerTemplate;
import org.apache.camel.builder.NoErrorHandlerBuilder;
import org.apache.camel.builder.TemplatedRouteBuilder;
import org.apache.camel.component.mail.MailComponent;
import org.apache.camel.component.mail.MailConfiguration;
import org.apache.camel.spi.Registry;
import org.apache.camel.support.PluginHelper;
import org.apache.camel.support.ResourceHelper;
import org.berrywatch.io.ErrorText;
import org.berrywatch.io.FullDisk;
import org.berrywatch.io.Host;
import org.berrywatch.io.Listing;
import org.berrywatch.io.TypedText;
import org.berrywatch.jobs.Programs;
import org.berrywatch.notify.Channel;
import org.berrywatch.notify.Courier;
import org.berrywatch.notify.DeliveryDeferred;
import org.berrywatch.notify.MailComposer;
import org.berrywatch.notify.MailOutcome;
import org.berrywatch.notify.Notice;
import org.berrywatch.notify.RabbitQueue;
import org.berrywatch.notify.ResultFiles;
import org.berrywatch.notify.Sendmail;
import org.berrywatch.notify.Webhook;
import org.berrywatch.settings.Configuration;
import org.berrywatch.settings.Settings;
import org.berrywatch.settings.Settings.Security;
import org.berrywatch.settings.SettingsError;

/**
 * Loads the routes into Camel, gives them their beans and settings, and sends notices down them.
 */
public final class Routing implements Courier.Sender {
  private static final String NOTIFY = "notify-";
  private static final Set<String> SHIPPED = Set.of("watch.yaml", "channels.yaml");
  private static final int STOP_SECONDS = 2;
  private static final int MAIL_TIMEOUT_MILLIS = 30_000;

  private final CamelContext camel;
  private final Configuration configuration;
  private final ProducerTemplate producer;
  private final List<Channel> channels = new ArrayList<>(List.of(Channel.FILES));
  private final Map<String, List<String>> refusedRecipients = new ConcurrentHashMap<>();
  private final List<String> secrets = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private final Set<String> usersOwn = new TreeSet<>();

  /** Starts the channels' routes. */
  Routing(CamelContext camel, Configuration configuration, Clock clock) throws IOException {
    this.camel = camel;
    this.configuration = configuration;
    // Failures go back to the caller, who retries them; Camel's own log of them would show the
    // notices.
    camel.getCamelContextExtension().setErrorHandlerFactory(new NoErrorHandlerBuilder());
    camel.getShutdownStrategy().setTimeout(STOP_SECONDS);
    camel.start();
    producer = camel.createProducerTemplate();
    var files = new ResultFiles(configuration.results(), configuration::requireUnwatched);
    registry().bind("resultFiles", files);
    set("results", configuration.results());
    addMail(clock);
    addQueueAndWebhook();
    Path shipped = Configuration.installation().resolve("routes").normalize();
    load(shipped.resolve("channels.yaml"));
    Set<String> builtIn = channelsWithRoutes();
    for (Path folder :
        new LinkedHashSet<>(List.of(shipped, configuration.userRoutes().normalize()))) {
      if (Files.isDirectory(folder)) {
        Listing.names(folder).stream()
            .filter(name -> name.matches("[^.].*\\.ya?ml") && !SHIPPED.contains(name))
            .forEach(name -> load(folder.resolve(name)));
      }
    }
    usersOwn.addAll(channelsWithRoutes());
    usersOwn.removeAll(builtIn);
    Settings.Events events = configuration.settings().routes().events();
    usersOwn.forEach(name -> channels.add(new Channel(name, events, 1, false, Duration.ZERO)));
  }

  private void addMail(Clock clock) {
    Settings.Mail mail = configuration.settings().mail();
    boolean wanted = !mail.to().isEmpty();
    set("smtp", wanted && !mail.host().isEmpty());
    set("sendmail", wanted && mail.host().isEmpty());
    set("smtp-server", mail.host() + ":" + mail.port());
    if (!wanted) {
      return;
    }
    channels.add(new Channel("mail", mail.events(), MailComposer.DIGEST, true, mail.digestWait()));
    registry().bind("mailComposer", new MailComposer(mail, configuration.results(), clock));
    registry().bind("sendmail", new Sendmail(mail, new Programs(configuration.childEnvironment())));
    MailConfiguration smtp = camel.getComponent("smtp", MailComponent.class).getConfiguration();
    var options = new Properties();
    String startTls = String.valueOf(mail.security() == Security.STARTTLS);
    options.setProperty("mail.smtp.starttls.enable", startTls);
    options.setProperty("mail.smtp.starttls.required", startTls);
    options.setProperty("mail.smtp.ssl.enable", String.valueOf(mail.security() == Security.TLS));
    options.setProperty("mail.smtp.ssl.checkserveridentity", "true");
    options.setProperty("mail.smtp.localhost", Host.name());
    options.setProperty("mail.smtp.sendpartial", "true");
    options.setProperty("mail.smtp.writetimeout", String.valueOf(MAIL_TIMEOUT_MILLIS));
    smtp.setAdditionalJavaMailProperties(options);
    smtp.setConnectionTimeout(MAIL_TIMEOUT_MILLIS);
    if (!mail.user().isEmpty()) {
      Optional<String> password = secret("mail.password", mail.passwordEnv(), mail.passwordFile());
      if (password.isEmpty()) {
        throw new SettingsError("mail.user needs mail.password-env or mail.password-file.");
      }
      smtp.setUsername(mail.user());
      smtp.setPassword(password.get());
    }
  }

  private void addQueueAndWebhook() {
    Settings.Queue queue = configuration.settings().queue();
    set("queue", !queue.host().isEmpty());
    if (!queue.host().isEmpty()) {
      channels.add(
          new Channel("queue", queue.events(), Channel.FILES.batch(), false, Duration.ZERO));
      var password = secret("queue.password", queue.passwordEnv(), queue.passwordFile());
      registry().bind("rabbitQueue", new RabbitQueue(queue, password));
    }
    Settings.Webhook hook = configuration.settings().webhook();
    Optional<String> url = secret("webhook.url", hook.urlEnv(), hook.urlFile());
    set("webhook", url.isPresent());
    if (url.isPresent()) {
      channels.add(new Channel("webhook", hook.events(), Webhook.BATCH, true, Duration.ZERO));
      var webhook = new Webhook(url.get(), configuration.environment());
      if (hook.tls()) {
        webhook.requireTls();
      }
      webhook.warning().ifPresent(warnings::add);
      registry().bind("webhook", webhook);
    }
  }

  private Optional<String> secret(String key, String variable, String file) {
    Optional<String> secret = configuration.secret(key, variable, file);
    secret.filter(text -> !text.isEmpty()).ifPresent(secrets::add);
    return secret;
  }

  private Set<String> channelsWithRoutes() {
    return camel.getRoutes().stream()
        .map(route -> route.getEndpoint().getEndpointBaseUri())
        .filter(uri -> uri.startsWith("direct://" + NOTIFY))
        .map(uri -> uri.substring(("direct://" + NOTIFY).length()))
        .collect(Collectors.toSet());
  }

  public List<Channel> channels() {
    return channels;
  }

  /** What the user should know of the channels, although they have been set up. */
  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  Registry registry() {
    return camel.getRegistry();
  }

  private void set(String property, Object value) {
    camel.getPropertiesComponent().addOverrideProperty("berrywatch." + property, value.toString());
  }

  void load(Path file) {
    try {
      String name = "route-" + camel.getRoutes().size() + ".yaml";
      byte[] text = TypedText.read(file).getBytes(StandardCharsets.UTF_8);
      PluginHelper.getRoutesLoader(camel).loadRoutes(ResourceHelper.fromBytes(name, text));
    } catch (Exception e) {
      throw new SettingsError(
          "The routes in %s cannot be started: %s. Correct the file, or move it away."
              .formatted(file, hidden(ErrorText.describe(e))));
    }
  }

  /** Starts a route from a template with one parameter. */
  void start(String template, String parameter, String value) {
    TemplatedRouteBuilder.builder(camel, template).parameter(parameter, value).add();
  }

  /** Runs a route to its end on this thread. */
  void call(String route) {
    Exception failure = producer.send("direct:" + route, exchange -> {}).getException();
    if (failure != null) {
      throw failure instanceof RuntimeException unchecked
          ? unchecked
          : new IllegalStateException(failure);
    }
  }

  @Override
  public void send(Channel channel, Notice.Batch batch) throws IOException {
    List<String> owed = batch.pendingRecipients(configuration.settings().mail().to());
    if (owed.isEmpty() && !batch.served().isEmpty()) {
      return;
    }
    String route = "direct:" + NOTIFY + channel.name();
    Exception failure =
        producer.send(route, out -> fill(out.getIn(), channel, batch)).getException();
    if (failure == null) {
      // A delivery to some of the recipients says nothing of the others.
      if (batch.served().isEmpty()) {
        refusedRecipients.put(channel.name(), List.of());
      }
      return;
    }
    String cause = hidden(ErrorText.describe(failure));
    Optional<DeliveryDeferred> deferral = DeliveryDeferred.behind(failure);
    if (deferral.isPresent()) {
      throw DeliveryDeferred.ofAll(cause, deferral.get().pause());
    }
    MailOutcome mail =
        channel.name().equals("mail")
            ? MailOutcome.of(failure, owed)
            : new MailOutcome(List.of(), List.of());
    // A notice that nobody has taken stays owed, so that it follows a corrected address.
    if (mail.served().isEmpty() || (mail.taken().isEmpty() && batch.served().isEmpty())) {
      throw FullDisk.caused(failure) ? new FullDisk(cause) : new IOException(cause);
    }
    if (!mail.refused().isEmpty()) {
      refusedRecipients.put(channel.name(), mail.refused());
    }
    if (!mail.served().containsAll(owed)) {
      List<String> deferred = owed.stream().filter(one -> !mail.served().contains(one)).toList();
      throw DeliveryDeferred.ofSome(
          "the server defers " + String.join(", ", deferred), mail.served());
    }
  }

  /** A built-in channel takes the batch itself, and a user's route the JSON of its only notice. */
  private void fill(Message message, Channel channel, Notice.Batch batch) {
    Notice first = batch.notices().get(0);
    if (usersOwn.contains(channel.name())) {
      message.setBody(first.json());
      message.setHeader("berrywatchId", first.id());
      message.setHeader("berrywatchType", first.type());
      message.setHeader("berrywatchChain", first.chain());
      message.setHeader("berrywatchResults", configuration.results().toString());
    } else {
      message.setBody(batch);
    }
  }

  @Override
  public Optional<List<String>> refusedRecipients(Channel channel) {
    return Optional.ofNullable(refusedRecipients.get(channel.name()));
  }

  private String hidden(String message) {
    return secrets.stream().reduce(message, (text, secret) -> text.replace(secret, "***"));
  }

  /** Lets what is under way end, briefly. */
  void stop() {
    camel.stop();
  }
}
