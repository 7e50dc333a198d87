package org.berrywatch.testing;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.FutureTask;

/** An SMTP server on loopback that refuses one recipient, and keeps the lines of the mails. */
public final class PickyMailServer implements AutoCloseable {
  private final ServerSocket server = new ServerSocket(0, 5, InetAddress.getLoopbackAddress());

  public PickyMailServer(String unknown, List<String> lines) throws IOException {
    var thread =
        new Thread(
            new FutureTask<>(
                () -> {
                  while (true) {
                    try (Socket client = server.accept()) {
                      serve(client, unknown, lines);
                    }
                  }
                }));
    thread.setDaemon(true);
    thread.start();
  }

  private static void serve(Socket client, String unknown, List<String> lines) throws IOException {
    var in =
        new BufferedReader(new InputStreamReader(client.getInputStream(), StandardCharsets.UTF_8));
    var out = new PrintWriter(client.getOutputStream(), true, StandardCharsets.UTF_8);
    out.println("220 ready\r");
    boolean inData = false;
    for (String line = in.readLine(); line != null; line = in.readLine()) {
      if (inData && !line.equals(".")) {
        lines.add(line);
      } else {
        inData = line.equals("DATA");
        out.println(
            inData
                ? "354 go on\r"
                : line.startsWith("RCPT") && line.contains(unknown)
                    ? "550 no such user\r"
                    : "250 ok\r");
      }
    }
  }

  public int port() {
    return server.getLocalPort();
  }

  @Override
  public void close() throws IOException {
    server.close();
  }
}
