package org.berrywatch.settings;

import jakarta.validation.constraints.NotBlank;
import java.util.List;

/** A scheduler's three commands, each as a list of arguments. */
public record Commands(
    List<@NotBlank String> submit, List<@NotBlank String> states, List<@NotBlank String> cancel) {}
