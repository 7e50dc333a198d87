package org.berrywatch.settings;

import jakarta.validation.Valid;
import jakarta.validation.constraints.DecimalMax;
import jakarta.validation.constraints.Email;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Pattern;
import jakarta.validation.constraints.Positive;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.hibernate.validator.constraints.time.DurationMin;
import org.jspecify.annotations.Nullable;

/** The settings file. config/berrywatch.yaml describes each key and gives its default. */
public record Settings(
    List<@NotBlank String> roots,
    List<@NotBlank String> ignore,
    String results,
    String state,
    @DurationMin(millis = 50, message = "must be at least 50ms") Duration poll,
    Duration settle,
    @DurationMin(seconds = 1, message = "must be at least 1s") Duration stallAfter,
    boolean fileEvents,
    ExecutorKind executor,
    @Valid Compute compute,
    @Valid Thresholds thresholds,
    @Valid Mail mail,
    @Valid Queue queue,
    Webhook webhook,
    Routes routes,
    @Valid Slurm slurm,
    @Valid Remedy remedy,
    @Valid Commands commands,
    List<@NotNull @Valid CampaignSettings> campaigns) {

  /** These settings for one campaign alone, which watches nothing else. */
  public Settings onlyFor(CampaignSettings campaign) {
    return new Settings(
        List.of(),
        ignore,
        results,
        state,
        poll,
        Duration.ZERO,
        stallAfter,
        false,
        executor,
        compute,
        thresholds,
        mail,
        queue,
        webhook,
        routes,
        slurm,
        new Remedy("", "", remedy.budget(), ExecutorKind.SLURM),
        commands,
        List.of(campaign));
  }

  /** Where jobs run. */
  public enum ExecutorKind {
    LOCAL,
    SLURM,
    COMMANDS
  }

  /** What a channel is told. */
  public enum Events {
    RESULTS,
    ALERTS,
    BOTH
  }

  /** How mail reaches its server. */
  public enum Security {
    STARTTLS,
    TLS,
    NONE
  }

  /** Each computation's share of the machine. */
  public record Compute(
      @Min(1) @Max(64) int jobs,
      @Min(1) @Max(256) int threads,
      @Pattern(
              regexp = "(?i)|\\d{1,9}(\\.\\d{1,6})? ?[kmgt](i?b)?",
              message = "must be a size such as 512m or 2g")
          String memory,
      @DurationMin(seconds = 1, message = "must be at least 1s") Duration timeout,
      boolean align) {}

  /** The thresholds of gauge stability. */
  public record Thresholds(
      @Positive @DecimalMax(value = "1", inclusive = false, message = "must be less than 1")
          double minSingularValue,
      @Positive @DecimalMax(value = "3.1415", message = "must be less than π") double maxEigenphase,
      @Positive @DecimalMax(value = "1", inclusive = false, message = "must be less than 1")
          double maxStringSlip) {}

  /** The mail channel. */
  public record Mail(
      List<@NotBlank @Email String> to,
      @Email String from,
      Events events,
      @Pattern(regexp = HOST, message = "must be a host name alone") String host,
      String sendmail,
      @Min(1) @Max(65535) int port,
      Security security,
      String user,
      String passwordEnv,
      String passwordFile,
      Duration digestWait) {}

  /**
   * The RabbitMQ channel.
   *
   * @param port null for the usual one, with or without TLS
   * @param tls null to have it unless the broker is on this machine
   */
  public record Queue(
      @Pattern(regexp = HOST, message = "must be a host name alone") String host,
      @Min(1) @Max(65535) @Nullable Integer port,
      @Nullable Boolean tls,
      String virtualHost,
      String user,
      String passwordEnv,
      String passwordFile,
      @NotBlank String name,
      Events events) {
    public boolean usesTls() {
      return tls == null ? !isLoopback(host) : tls;
    }

    public int portOrUsual() {
      return Objects.requireNonNullElse(port, usesTls() ? 5671 : 5672);
    }
  }

  /** The webhook channel. */
  public record Webhook(String urlEnv, String urlFile, boolean tls, Events events) {}

  /** The user's own routes. */
  public record Routes(String folder, Events events) {}

  /** Slurm. */
  public record Slurm(
      String partition,
      String account,
      @DurationMin(minutes = 1, message = "must be at least 1m") Duration time,
      @Min(1) @Max(10_000) int jobs,
      List<
              @NotBlank @Pattern(regexp = "-.*", message = "must be an option such as --qos=short")
              String>
          options,
      Duration grace,
      List<@NotBlank String> omit) {}

  /** The submission of remedies. */
  public record Remedy(String template, String work, @Min(1) int budget, ExecutorKind scheduler) {}

  /** Goes by the name alone, since what a name server says of any other name may change. */
  public static boolean isLoopback(String host) {
    return host.matches("(?i)localhost|127(\\.(25[0-5]|2[0-4]\\d|1?\\d?\\d)){3}|\\[(::|(0:){7})1]");
  }

  private static final String HOST = "[A-Za-z0-9._-]*|\\[[0-9A-Fa-f:]+]";
}
