package org.berrywatch.notify;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ConnectionFactory;
import com.rabbitmq.client.ShutdownSignalException;
import java.io.IOException;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.net.ssl.SSLContext;
import org.berrywatch.io.ErrorText;
import org.berrywatch.settings.Settings;

/**
 * Publishes to a durable queue, and returns once the broker has confirmed. It connects for each
 * batch, so no idle connection can go stale.
 */
public final class RabbitQueue {
  private static final int TIMEOUT_MILLIS = 20_000;
  private static final int PERSISTENT = 2;
  private static final String TLS_BY_DEFAULT =
      "%s. A broker on another host is reached by TLS, here on port %s; 'tls: false' under queue"
          + " sends the password in clear instead";

  private final Settings.Queue settings;
  private final ConnectionFactory factory = new ConnectionFactory();

  public RabbitQueue(Settings.Queue settings, Optional<String> password) {
    this.settings = settings;
    factory.setHost(settings.host());
    factory.setPort(settings.portOrUsual());
    factory.setVirtualHost(settings.virtualHost());
    factory.setUsername(settings.user());
    password.ifPresent(factory::setPassword);
    factory.setAutomaticRecoveryEnabled(false);
    factory.setConnectionTimeout(TIMEOUT_MILLIS);
    factory.setChannelRpcTimeout(TIMEOUT_MILLIS);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Cutting a socket cannot fail.
  public void publish(Notice.Batch batch)
      throws IOException, TimeoutException, InterruptedException, NoSuchAlgorithmException {
    if (settings.usesTls()) {
      factory.useSslProtocol(SSLContext.getDefault());
      factory.enableHostnameVerification();
    }
    // A broker that reads no more would hold a write for ever, and only closing the socket ends
    // that. This future gets the reason to do so when the broker says that it blocks, or in time.
    var stalled =
        new CompletableFuture<String>()
            .completeOnTimeout(
                "the broker has stopped reading", 3L * TIMEOUT_MILLIS, TimeUnit.MILLISECONDS);
    factory.setSocketConfigurator(
        socket -> {
          socket.setTcpNoDelay(true);
          stalled.thenRun(() -> cut(socket));
        });
    try {
      Connection connection = connect();
      connection.addBlockedListener(
          reason -> stalled.complete("the broker blocks publishers: " + reason), () -> {});
      try {
        publish(batch, connection);
      } catch (IOException | TimeoutException | ShutdownSignalException e) {
        if (stalled.isDone()) {
          throw DeliveryDeferred.ofAll(stalled.join(), Duration.ZERO);
        }
        throw e;
      } finally {
        connection.abort(TIMEOUT_MILLIS / 10);
      }
    } finally {
      stalled.cancel(false);
    }
  }

  private Connection connect() throws IOException, TimeoutException {
    try {
      return factory.newConnection("berrywatch");
    } catch (IOException | TimeoutException e) {
      if (settings.tls() == null && settings.usesTls()) {
        throw new IOException(TLS_BY_DEFAULT.formatted(ErrorText.describe(e), factory.getPort()));
      }
      throw e;
    }
  }

  /** Closes a socket without waiting for its unsent data. */
  private static void cut(Socket socket) {
    try (socket) {
      socket.setSoLinger(true, 0);
    } catch (IOException e) {
      // It has been closed already.
    }
  }

  private void publish(Notice.Batch batch, Connection connection)
      throws IOException, TimeoutException, InterruptedException {
    var channel = connection.createChannel();
    try {
      // A queue that exists may have arguments of its own, with which a declaration would clash.
      channel.queueDeclarePassive(settings.name());
    } catch (IOException absent) {
      channel = connection.createChannel();
      channel.queueDeclare(settings.name(), true, false, false, null);
    }
    var returned = new AtomicBoolean();
    channel.addReturnListener(message -> returned.set(true));
    channel.confirmSelect();
    for (Notice notice : batch.notices()) {
      var properties =
          new AMQP.BasicProperties.Builder()
              .deliveryMode(PERSISTENT)
              .messageId(notice.id())
              .type(notice.type())
              .contentType("application/json")
              .appId("berrywatch")
              .build();
      channel.basicPublish(
          "", settings.name(), true, properties, notice.json().getBytes(StandardCharsets.UTF_8));
    }
    channel.waitForConfirmsOrDie(TIMEOUT_MILLIS);
    if (returned.get()) {
      throw new IOException(
          "the queue " + settings.name() + " was deleted while it was being written to");
    }
  }
}
