package org.berrywatch.dft;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.berrywatch.io.Numbers;
import org.junit.jupiter.api.Test;

class RunProblemTest {
  private static final Path FILE = Path.of("no/such/OUTCAR");

  private static Finding refusal(RunProblem.Reading<?> work) {
    return catchThrowableOfType(RunProblem.class, () -> RunProblem.reading(FILE, work)).finding();
  }

  @Test
  void aBadFileIsRefusedByNameAndCause() {
    assertThat(refusal(() -> Files.readString(FILE)).code()).isEqualTo(Finding.Code.INCOMPLETE);
    assertThat(refusal(() -> Numbers.parse("****")).message())
        .contains("OUTCAR", "'****' is not a number");
    assertThat(refusal(() -> List.of().get(0)).message()).contains("OUTCAR", "shorter");
    assertThat(RunProblem.ifReadable(() -> Files.readString(FILE))).isEmpty();
  }

  @Test
  void aBugIsNeverTakenForABadFile() {
    RunProblem.Reading<Object> bug = () -> Objects.requireNonNull(null);
    assertThatThrownBy(() -> RunProblem.reading(FILE, bug))
        .isInstanceOf(NullPointerException.class);
    assertThatThrownBy(() -> RunProblem.ifReadable(bug)).isInstanceOf(NullPointerException.class);
  }
}
