package org.berrywatch.discovery;

/**
 * The state of the files that the steps of a chain's runs add, such as outputs with Berry phases.
 *
 * @param fingerprint changes with any of them
 * @param files for each, eight digits of a digest of its name, size and time
 * @param needed whether some run has no states of its own, so that its number comes from these
 */
public record StepFiles(String fingerprint, String files, boolean needed) {}
