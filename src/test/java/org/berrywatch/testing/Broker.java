package org.berrywatch.testing;

import com.rabbitmq.client.ConnectionFactory;
import com.rabbitmq.client.GetResponse;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.TimeoutException;
import org.apache.qpid.server.SystemLauncher;
import org.berrywatch.jobs.Programs;

/**
 * An AMQP broker on loopback: the RabbitMQ on the port that the property berrywatch.rabbitmq names,
 * which rabbitmqctl really stops, or else an embedded Qpid behind a relay.
 */
public final class Broker implements AutoCloseable {
  private static final String CONFIG =
      """
      {"name": "test", "modelVersion": "9.0",
       "authenticationproviders": [{"name": "plain", "type": "Plain", "secureOnlyMechanisms": [],
         "users": [{"name": "guest", "type": "managed", "password": "guest"}]}],
       "ports": [{"name": "amqp", "port": %d, "bindingAddress": "127.0.0.1", "authenticationProvider": "plain",
         "virtualhostaliases": [{"name": "default", "type": "defaultAlias"}]}],
       "virtualhostnodes": [{"name": "default", "type": "Memory", "defaultVirtualHostNode": true,
         "virtualHostInitialConfiguration": "{\\"type\\": \\"Memory\\"}"}]}
      """;

  private final String queue = "berrywatch-" + UUID.randomUUID();
  private final SystemLauncher qpid =
      Integer.getInteger("berrywatch.rabbitmq") == null ? new SystemLauncher() : null;
  private final int port =
      qpid == null ? Integer.getInteger("berrywatch.rabbitmq") : Relay.freePort();
  private final Relay relay = new Relay(port);

  public Broker(Path folder) throws Exception {
    if (qpid != null) {
      qpid.startup(
          Map.of(
              "type",
              "Memory",
              "startupLoggedToSystemOut",
              false,
              "context",
              Map.of("qpid.work_dir", folder.toString()),
              "initialConfigurationLocation",
              Fixtures.write(folder.resolve("qpid.json"), CONFIG.formatted(port))
                  .toUri()
                  .toString()));
    }
  }

  public String settings() {
    return "queue: {host: 127.0.0.1, port: " + relay.port() + ", name: " + queue + "}\n";
  }

  public void setUp(boolean up) throws IOException {
    if (qpid == null) {
      new Programs(System.getenv()).run(List.of("rabbitmqctl", up ? "start_app" : "stop_app"));
    } else {
      relay.setUp(up);
    }
  }

  /** Takes all that is in the queue. */
  public List<GetResponse> drain() throws IOException, TimeoutException {
    var factory = new ConnectionFactory();
    factory.setHost("127.0.0.1");
    factory.setPort(port);
    try (var connection = factory.newConnection();
        var channel = connection.createChannel()) {
      var messages = new ArrayList<GetResponse>();
      for (GetResponse message = channel.basicGet(queue, true);
          message != null;
          message = channel.basicGet(queue, true)) {
        messages.add(message);
      }
      return messages;
    }
  }

  @Override
  public void close() throws IOException {
    relay.close();
    if (qpid != null) {
      qpid.shutdown();
    }
  }
}
