package org.berrywatch.settings;

import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One campaign, from the settings or the command line. Paths are as typed; what is left out is
 * null.
 */
public record CampaignSettings(
    @NotBlank String inbox,
    @NotBlank String template,
    @NotBlank String script,
    @NotBlank String work,
    @Nullable String results,
    Settings.@Nullable ExecutorKind scheduler,
    @Nullable @Min(1) @Max(10_000) Integer atOnce,
    @Nullable @Min(1) @Max(10_000) Integer budget,
    @Nullable @Min(1) @Max(10) Integer parents,
    @Nullable String relax,
    @Nullable List<@NotBlank String> fallback,
    boolean discardStates,
    @Nullable String pseudos,
    boolean primitive,
    @Nullable Double step,
    @Nullable Integer count,
    @Nullable String mesh,
    @Nullable Double spacing,
    boolean phases) {

  public Settings.ExecutorKind kind() {
    return Objects.requireNonNullElse(scheduler, Settings.ExecutorKind.LOCAL);
  }
}
