package org.berrywatch.jobs;

/**
 * A job at a scheduler. Its name is chosen before it is submitted, and so survives a crash.
 *
 * @param id empty where the submission got no answer
 * @param cluster where it went; empty for the usual one
 */
public record Ticket(String name, String id, String cluster) {
  /** From the text of {@link #receipt}, which may be empty. */
  public static Ticket of(String name, String receipt) {
    String[] parts = receipt.strip().split(";", 2);
    return new Ticket(name, parts[0], parts.length > 1 ? parts[1] : "");
  }

  public String receipt() {
    return id + (cluster.isEmpty() ? "" : ";" + cluster) + "\n";
  }
}
