package org.berrywatch.daemon;

import java.nio.file.Path;
import org.berrywatch.campaign.CampaignHost;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.dft.Finding;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.Outlines;
import org.berrywatch.jobs.Job;
import org.berrywatch.jobs.JobFolders;
import org.berrywatch.notify.Alert;
import org.berrywatch.notify.Channel;
import org.berrywatch.notify.Notice;
import org.berrywatch.watch.state.DaemonContext;
import org.berrywatch.watch.state.StateStore;
import org.berrywatch.watch.work.JobFactory;

/** Lends campaigns the daemon's names, jobs, channels and alerts. */
record DaemonCampaignHost(DaemonContext context, StateStore store) implements CampaignHost {
  @Override
  public String claim(String wanted) {
    return store.names().claim(wanted);
  }

  @Override
  public void reserve(String name) {
    store.names().reserve(name);
  }

  @Override
  public Job jobFor(String name, Candidate chain, int failures, JobFolders folders) {
    return new JobFactory(context, new Outlines()).jobFor(name, chain, failures, failures, folders);
  }

  /** The campaign has written the files itself. */
  @Override
  public void offer(ChainResult result) {
    store.send(
        Notice.of(result), channel -> !channel.forPeople() && !channel.equals(Channel.FILES));
  }

  @Override
  public void tell(String subject, Finding finding) {
    store.send(Notice.of(Alert.news(subject, finding, context.now()), null), Channel::forPeople);
  }

  @Override
  public void raise(Path subject, Finding finding, boolean atOnce) {
    if (atOnce) {
      store.troubles().raise(subject, finding);
    } else {
      store.troubles().suspect(subject.toString(), subject, finding);
    }
  }

  @Override
  public void end(Path subject) {
    store.troubles().end(subject);
  }

  @Override
  public void changed() {
    store.touch();
  }
}
