package org.berrywatch.testing;

import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import com.sun.net.httpserver.HttpServer;
import jakarta.mail.MessagingException;
import jakarta.mail.Multipart;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** A mail server that wants a password, a broker and a webhook, all on loopback. */
public final class Servers implements AutoCloseable {
  public static final String SECRET = "pa55-w0rd";

  public final GreenMail mail =
      new GreenMail(new ServerSetup(0, "127.0.0.1", ServerSetup.PROTOCOL_SMTP));
  public final List<String> posts = new CopyOnWriteArrayList<>();
  public final Broker broker;

  private final HttpServer hook =
      HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
  private final Relay smtp;

  public Servers(Path folder) throws Exception {
    mail.start();
    mail.setUser("me@example.org", "me", SECRET);
    smtp = new Relay(mail.getSmtp().getPort());
    broker = new Broker(folder.resolve("broker"));
    hook.createContext(
        "/" + SECRET,
        exchange -> {
          posts.add(new String(exchange.getRequestBody().readAllBytes(), StandardCharsets.UTF_8));
          exchange.sendResponseHeaders(200, -1);
          exchange.close();
        });
    hook.start();
  }

  /** Points every channel of the program at these servers. */
  public void configure(Packaged program, String more) throws IOException {
    program.environment.put("MAIL_PASSWORD", SECRET);
    Fixtures.write(
        program.home.resolve("hook"),
        "http://127.0.0.1:" + hook.getAddress().getPort() + "/" + SECRET + "\n");
    program.settings(
        "mail: {to: me@example.org, host: 127.0.0.1, port: "
            + smtp.port()
            + ", security: none, user: me, password-env: MAIL_PASSWORD, digest-wait: 2s}\n"
            + "webhook: {url-file: ~/hook}\n"
            + broker.settings()
            + more);
  }

  public void setUp(boolean up) throws IOException {
    smtp.setUp(up);
    broker.setUp(up);
  }

  public static String text(MimeMessage message) throws IOException, MessagingException {
    return (String) ((Multipart) message.getContent()).getBodyPart(0).getContent();
  }

  @Override
  public void close() throws IOException {
    hook.stop(0);
    smtp.close();
    mail.stop();
    broker.close();
  }
}
