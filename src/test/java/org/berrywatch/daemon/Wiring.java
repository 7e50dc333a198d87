package org.berrywatch.daemon;

import jakarta.enterprise.inject.Produces;
import jakarta.inject.Named;
import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.camel.CamelContext;
import org.berrywatch.watch.state.DaemonContext;

/**
 * Calls the producers of {@link Beans} as CDI would, since Quarkus boots only once in a process.
 */
final class Wiring {
  private final Map<Class<?>, Object> made = new HashMap<>();

  Wiring(DaemonContext session) {
    made.put(DaemonContext.class, session);
  }

  private static Stream<Method> producers() {
    return Stream.of(Beans.class.getDeclaredMethods())
        .filter(method -> method.isAnnotationPresent(Produces.class));
  }

  <T> T get(Class<T> type) {
    if (!made.containsKey(type)) {
      Method producer =
          producers().filter(method -> method.getReturnType() == type).findFirst().orElseThrow();
      try {
        made.put(
            type,
            producer.invoke(
                new Beans(), Stream.of(producer.getParameterTypes()).map(this::get).toArray()));
      } catch (ReflectiveOperationException e) {
        throw new IllegalStateException(e);
      }
    }
    return type.cast(made.get(type));
  }

  void bindTo(CamelContext camel) {
    producers()
        .filter(method -> method.isAnnotationPresent(Named.class))
        .forEach(method -> camel.getRegistry().bind(method.getName(), get(method.getReturnType())));
  }
}
