package org.berrywatch.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Numbers as Fortran writes them, and durations and sizes as people type them. */
class ValuesTest {
  @ParameterizedTest
  @CsvSource({"1d-8, 1e-8", "2.5D+1, 25", "1.0-105, 1e-105", "−3, -3", ".5, 0.5"})
  void fortransFormsAreNumbers(String token, double value) {
    assertThat(Numbers.parse(token)).isEqualTo(value);
  }

  @ParameterizedTest
  @ValueSource(strings = {"NaN", "Infinity", "*****", "1f", "1e999", ""})
  void whatOnlyJavaWouldTakeIsNone(String token) {
    assertThatThrownBy(() -> Numbers.parse(token)).hasMessageContaining("is not a number");
  }

  @Test
  void aRowIsSplitAtCommasAndAnyBlank() {
    assertThat(Numbers.exactly(4, " 1,\t2\u00A03 4\r")).containsExactly(1, 2, 3, 4);
    assertThatThrownBy(() -> Numbers.exactly(3, "1 2")).hasMessageContaining("2 numbers where 3");
    assertThatThrownBy(() -> Numbers.integer("1.5")).hasMessageContaining("not a whole number");
  }

  @ParameterizedTest
  @CsvSource({
    "500ms, PT0.5S, 0 s",
    "90, PT90S, 90 s",
    "5 min, PT5M, 5 min",
    "2H, PT2H, 2 h",
    "3d, PT72H, 3 days"
  })
  void durationsHaveUnits(String typed, Duration value, String spoken) {
    assertThat(Quantities.duration(typed)).isEqualTo(value);
    assertThat(Quantities.spoken(value)).isEqualTo(spoken);
  }

  @Test
  void aSizeNeedsItsUnit() {
    assertThat(Quantities.bytes("1.5GB")).isEqualTo(3L << 29);
    assertThatThrownBy(() -> Quantities.bytes("512")).hasMessageContaining("such as 512m");
    assertThatThrownBy(() -> Quantities.duration("1 week")).hasMessageContaining("such as 30s");
  }
}
