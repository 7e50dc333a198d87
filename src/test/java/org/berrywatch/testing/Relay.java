package org.berrywatch.testing;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;

/** Passes connections on to a local port, and can be taken down like the server behind it. */
public final class Relay implements AutoCloseable {
  private final ServerSocket server = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final List<Socket> open = new CopyOnWriteArrayList<>();
  private volatile boolean up = true;

  public Relay(int target) throws IOException {
    quietly(
        () -> {
          while (true) {
            Socket client = server.accept();
            open.add(client);
            quietly(() -> serve(client, target));
          }
        });
  }

  public static int freePort() throws IOException {
    try (var socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  private long serve(Socket client, int target) throws IOException {
    try (client;
        var other = new Socket(InetAddress.getLoopbackAddress(), up ? target : 0)) {
      quietly(
          () -> {
            try (other) {
              return client.getInputStream().transferTo(other.getOutputStream());
            }
          });
      return other.getInputStream().transferTo(client.getOutputStream());
    }
  }

  /** A broken connection just ends its thread. */
  private static void quietly(Callable<Long> job) {
    var thread = new Thread(new FutureTask<>(job));
    thread.setDaemon(true);
    thread.start();
  }

  public int port() {
    return server.getLocalPort();
  }

  public void setUp(boolean reachable) throws IOException {
    up = reachable;
    for (Socket socket : reachable ? List.<Socket>of() : open) {
      socket.close();
    }
  }

  @Override
  public void close() throws IOException {
    setUp(false);
    server.close();
  }
}
