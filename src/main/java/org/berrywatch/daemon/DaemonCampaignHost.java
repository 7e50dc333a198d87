package org.berrywatch.daemon;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import org.berrywatch.campaign.CampaignHost;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.dft.Finding;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.Outlines;
import org.berrywatch.jobs.Job;
import org.berrywatch.jobs.JobFolders;
import org.berrywatch.notify.Alert;
import org.berrywatch.notify.Channel;
import org.berrywatch.notify.Courier;
import org.berrywatch.notify.Notice;
import org.berrywatch.watch.state.ChainNames;
import org.berrywatch.watch.state.Couriers;
import org.berrywatch.watch.state.DaemonContext;
import org.berrywatch.watch.state.MachineTroubles;
import org.berrywatch.watch.state.StateStore;
import org.berrywatch.watch.work.JobFactory;

/** Lends campaigns the daemon's names, jobs, channels and alerts. */
record DaemonCampaignHost(DaemonContext session, StateStore ledger, Couriers couriers)
    implements CampaignHost {
  @Override
  public String claim(String wanted) {
    return ledger.names().unique(ChainNames.unreserved(wanted), wanted);
  }

  @Override
  public void reserve(String name) {
    ledger.names().reserve(name);
  }

  @Override
  public Job jobFor(String name, Candidate chain, int failures, JobFolders folders) {
    return new JobFactory(session, new Outlines()).jobFor(name, chain, failures, failures, folders);
  }

  /** The campaign has written the files itself. */
  @Override
  public void offer(ChainResult result) {
    send(Notice.of(result), channel -> !channel.forPeople() && !channel.equals(Channel.FILES));
  }

  @Override
  public void tell(String subject, Finding finding) {
    send(
        Notice.of(Alert.news(subject, finding, session.clock().instant()), null),
        Channel::forPeople);
  }

  private void send(Notice notice, Predicate<Channel> wanted) {
    List<Courier> chosen =
        couriers.all().stream().filter(courier -> wanted.test(courier.channel())).toList();
    if (!chosen.isEmpty()) {
      ledger.commit(
          sql -> {
            new Couriers(chosen).enqueue(sql, List.of(notice));
            return 0;
          },
          List.of());
    }
  }

  @Override
  public void raise(Path subject, Finding finding, boolean atOnce) {
    MachineTroubles troubles = ledger.troubles();
    if (atOnce) {
      troubles.raise(subject, finding);
    } else {
      troubles.suspect(subject.toString(), troubles.trouble(subject, finding));
    }
  }

  @Override
  public void end(Path subject) {
    ledger.troubles().end(subject);
  }

  @Override
  public void changed() {
    ledger.touch();
  }
}
