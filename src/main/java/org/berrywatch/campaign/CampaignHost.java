package org.berrywatch.campaign;

import java.nio.file.Path;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.dft.Finding;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.jobs.Job;
import org.berrywatch.jobs.JobFolders;

/** What the daemon does for the campaigns that it runs. */
public interface CampaignHost {
  /** A name for a folder among the results that no chain or crystal has yet. */
  String claim(String wanted);

  /** Keeps a name that was claimed before. */
  void reserve(String name);

  /** The job that computes a chain, with the daemon's thresholds and limits. */
  Job jobFor(String name, Candidate chain, int failures, JobFolders folders);

  /** Sends a result to the channels that programs read. */
  void offer(ChainResult result);

  /** Sends one message to the channels that people read. */
  void tell(String subject, Finding finding);

  /**
   * Raises an alert that stands until it is ended; {@code atOnce} unless it often passes by itself.
   */
  void raise(Path subject, Finding finding, boolean atOnce);

  void end(Path subject);

  /** The status has to be written again. */
  void changed();
}
