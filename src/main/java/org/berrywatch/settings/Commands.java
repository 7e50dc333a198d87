package org.berrywatch.settings;

import jakarta.validation.constraints.NotBlank;
import java.util.List;

/** A scheduler's commands, as lists of arguments. Campaigns store a hash of its toString(). */
public record Commands(
    List<@NotBlank String> submit, List<@NotBlank String> states, List<@NotBlank String> cancel) {}
