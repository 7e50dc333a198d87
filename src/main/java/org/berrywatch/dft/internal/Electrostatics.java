package org.berrywatch.dft.internal;

import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.berrywatch.dft.Run;

/**
 * The electrical conditions of a run, from the names under which the readers record its
 * Hamiltonian.
 *
 * @param field whether an electric or a displacement field is applied
 * @param isolated whether a slab is shielded from its images, by a dipole correction or a cut-off
 *     Coulomb interaction
 */
public record Electrostatics(boolean field, boolean isolated) {
  /** Those of pw.x's XML, of its text output, of VASP and of ABINIT. */
  private static final Set<String> FIELDS =
      Set.of(
          "electric_field_amplitude",
          "electric_field_vector",
          "E field amplitude",
          "lelfield",
          "EFIELD",
          "EFIELD_PEAD",
          "efield",
          "red_efield",
          "red_efieldbar",
          "dfield",
          "red_dfield");

  private static final Pattern ISOLATING =
      Pattern.compile(
          "dipole_correction=on|assume_isolated=(2D|ESM|MARTYNA.*)|LDIPOL=on|icoulomb=[12]|icutcoul=2");

  public static Electrostatics of(Run.Setup setup) {
    Map<String, String> terms = setup.hamiltonian();
    return new Electrostatics(
        terms.keySet().stream().anyMatch(FIELDS::contains),
        terms.entrySet().stream()
            .anyMatch(term -> ISOLATING.matcher(term.getKey() + "=" + term.getValue()).matches()));
  }
}
