package org.berrywatch.notify;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** A server has not refused a delivery, but asks for all or part of it later. */
public final class DeliveryDeferred extends IOException {
  private static final long serialVersionUID = 1;

  private final Duration pause;
  private final transient List<String> served;

  private DeliveryDeferred(String message, Duration pause, List<String> served) {
    super(message);
    this.pause = pause;
    this.served = served;
  }

  /** The server takes nothing for now, so no other notice is tried either. */
  public static DeliveryDeferred ofAll(String message, Duration pause) {
    return new DeliveryDeferred(message, pause, List.of());
  }

  /**
   * These recipients have the delivery, or have refused it for good, and the others are still owed
   * it.
   */
  public static DeliveryDeferred ofSome(String message, List<String> served) {
    return new DeliveryDeferred(message, Duration.ZERO, served);
  }

  /** The deferral behind a failure, if there is one. */
  public static Optional<DeliveryDeferred> behind(Throwable failure) {
    return Optional.ofNullable(ExceptionUtils.throwableOfType(failure, DeliveryDeferred.class));
  }

  public Duration pause() {
    return pause;
  }

  public List<String> served() {
    return served;
  }
}
