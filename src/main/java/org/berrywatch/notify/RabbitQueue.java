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
import java.util.Timer;
import java.util.TimerTask;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.net.ssl.SSLContext;
import org.berrywatch.settings.Settings;
import org.jspecify.annotations.Nullable;

/**
 * Publishes to a durable queue, and returns once the broker has confirmed. It connects for each
 * batch, so no idle connection can go stale.
 */
public final class RabbitQueue {
  private static final int TIMEOUT_MILLIS = 20_000;
  private static final int PERSISTENT = 2;

  private final Settings.Queue settings;
  private final ConnectionFactory factory = new ConnectionFactory();

  public RabbitQueue(Settings.Queue settings, Optional<String> password) {
    this.settings = settings;
    factory.setHost(settings.host());
    factory.setPort(settings.port());
    factory.setVirtualHost(settings.virtualHost());
    factory.setUsername(settings.user());
    password.ifPresent(factory::setPassword);
    factory.setAutomaticRecoveryEnabled(false);
    factory.setConnectionTimeout(TIMEOUT_MILLIS);
    factory.setChannelRpcTimeout(TIMEOUT_MILLIS);
  }

  public void publish(Notice.Batch batch)
      throws IOException, TimeoutException, InterruptedException, NoSuchAlgorithmException {
    if (settings.tls()) {
      factory.useSslProtocol(SSLContext.getDefault());
      factory.enableHostnameVerification();
    }
    try (var line = new Cutter()) {
      factory.setSocketConfigurator(line::hold);
      Connection connection = factory.newConnection("berrywatch");
      connection.addBlockedListener(
          reason -> line.cut("the broker blocks publishers: " + reason), () -> {});
      try {
        publish(batch, connection);
      } catch (IOException | TimeoutException | ShutdownSignalException e) {
        if (!line.reason.isEmpty()) {
          throw DeliveryDeferred.ofAll(line.reason, Duration.ZERO);
        }
        throw e;
      } finally {
        connection.abort(TIMEOUT_MILLIS / 10);
      }
    }
  }

  /**
   * A broker that reads no more would hold a write for ever. Only closing the socket ends that,
   * which this does when told to, or after a while.
   */
  private static final class Cutter extends TimerTask implements AutoCloseable {
    private final Timer timer = new Timer("queue deadline", true);
    private volatile @Nullable Socket socket;
    private volatile String reason = "";

    Cutter() {
      timer.schedule(this, 3L * TIMEOUT_MILLIS);
    }

    void hold(Socket opened) throws IOException {
      opened.setTcpNoDelay(true);
      socket = opened;
    }

    @Override
    public void run() {
      cut("the broker has stopped reading");
    }

    void cut(String why) {
      reason = why;
      try (Socket open = socket) {
        if (open != null) {
          open.setSoLinger(true, 0);
        }
      } catch (IOException closedAlready) {
        reason = why + " (" + closedAlready.getMessage() + ")";
      }
    }

    @Override
    public void close() {
      timer.cancel();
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
      AMQP.BasicProperties properties =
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
