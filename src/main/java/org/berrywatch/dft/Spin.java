package org.berrywatch.dft;

import java.util.Locale;
import org.berrywatch.crystal.Matrix3;

/** How a run treats spin. */
public record Spin(Kind kind, boolean timeReversal, Matrix3 axes) {
  public static final Spin NONE = new Spin(Kind.NONE, true, Matrix3.IDENTITY);

  /** Each channel has a real Hamiltonian, so conjugation is a symmetry even in a magnet. */
  public static final Spin COLLINEAR = new Spin(Kind.COLLINEAR, true, Matrix3.IDENTITY);

  /**
   * Two-component states.
   *
   * @param axes rows that give the spinor basis's x, y and z in the Cartesian frame
   */
  public static Spin spinors(boolean magnetic, Matrix3 axes) {
    return new Spin(Kind.NONCOLLINEAR, !magnetic, axes);
  }

  public int channels() {
    return kind == Kind.COLLINEAR ? 2 : 1;
  }

  public int components() {
    return kind == Kind.NONCOLLINEAR ? 2 : 1;
  }

  public int electronsPerBand() {
    return kind == Kind.NONE ? 2 : 1;
  }

  public String channelName(int channel) {
    return switch (kind) {
      case NONE -> "both";
      case COLLINEAR -> channel == 0 ? "up" : "down";
      case NONCOLLINEAR -> "spinor";
    };
  }

  /** For messages: nothing, unless there are two channels to tell apart. */
  String inChannel(int channel) {
    return channels() == 2 ? " (spin " + channelName(channel) + ")" : "";
  }

  /** The three kinds of calculation. */
  public enum Kind {
    NONE,
    COLLINEAR,
    NONCOLLINEAR;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }
}
