package org.berrywatch.chain;

/**
 * As in release 0.1.
 *
 * @deprecated Use {@link org.berrywatch.discovery.Role}.
 */
@Deprecated(since = "0.2")
public enum Role {
  NONPOLAR,
  POLAR,
  INTERMEDIATE,
  NUMBERED,
  UNKNOWN;

  public static Role of(String given) {
    return from(org.berrywatch.discovery.Role.of(given));
  }

  static Role from(org.berrywatch.discovery.Role role) {
    return valueOf(role.name());
  }

  org.berrywatch.discovery.Role current() {
    return org.berrywatch.discovery.Role.valueOf(name());
  }
}
