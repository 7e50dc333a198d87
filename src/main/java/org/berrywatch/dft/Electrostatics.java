package org.berrywatch.dft;

import java.util.regex.Pattern;

/**
 * The electrical conditions of a run.
 *
 * @param field whether an electric or a displacement field is applied
 * @param isolated whether a slab is shielded from its images, by a dipole correction or a cut-off
 *     Coulomb interaction
 */
public record Electrostatics(boolean field, boolean isolated) {
  private static final Pattern ISOLATING =
      Pattern.compile(
          "dipole_correction=on|assume_isolated=(2D|ESM|MARTYNA.*)|LDIPOL=on|icoulomb=[12]|icutcoul=2");

  public static Electrostatics of(Run.Setup setup) {
    return new Electrostatics(
        !setup.about(Setting.Topic.FIELD).isEmpty(),
        setup.about(Setting.Topic.BOUNDARY).stream()
            .anyMatch(term -> ISOLATING.matcher(term.name() + "=" + term.value()).matches()));
  }
}
