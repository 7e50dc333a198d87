package org.berrywatch.notify;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ConnectionFactory;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.security.NoSuchAlgorithmException;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.net.ssl.SSLContext;
import org.berrywatch.settings.Settings;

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
    Connection connection = factory.newConnection("berrywatch");
    try {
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
    } finally {
      connection.abort(TIMEOUT_MILLIS / 10);
    }
  }
}
