package org.berrywatch.inputs;

import java.nio.file.Path;

/**
 * A pseudopotential or PAW data set, as its own header describes it.
 *
 * @param name as an input chooses it, such as O.upf or Ti_sv
 */
public record Potential(Path file, String name, String element, double valence) {}
