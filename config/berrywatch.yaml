# berrywatch's settings, each at its default. Copy this file to ~/.config/berrywatch/berrywatch.yaml
# and keep the lines that you change. Relative paths start at this file's folder.

roots: []              # folders to watch, if the command names none; $SCRATCH and * are expanded at the start
ignore: []             # folders to leave alone, by name or by path below the root, such as ["old_*", "md/**"]
results: ""            # empty: ~/.local/share/berrywatch/results
state: ""              # empty: a folder under ~/.local/state/berrywatch
poll: 30s              # how often the roots are looked at
settle: 90s            # how long a chain's files must stand still; keep it above NFS's 60 s cache
stall-after: 24h       # alert on an unfinished run that has not changed for this long
file-events: true      # look sooner when the system reports a change
executor: local        # where computations run: local, slurm or commands

compute:
  jobs: 1              # local computations at a time
  threads: 1
  memory: ""           # a limit such as 2g; empty: as little as is efficient
  timeout: 12h         # of a local computation
  align: true

thresholds:
  min-singular-value: 0.15
  max-eigenphase: 2.8
  max-string-slip: 0.5

# A channel's events are results, alerts or both. A secret is never written here: name an environment
# variable or a file that holds it.

mail:                  # on when it has a recipient
  to: []
  from: ""             # empty: you at this host
  events: alerts
  host: ""             # empty: hand the mail to sendmail
  sendmail: /usr/sbin/sendmail
  port: 587
  security: starttls   # starttls, tls or none; only none sends a password in clear
  user: ""
  password-env: ""
  password-file: ""
  digest-wait: 5m      # the longest that mail is held while more chains are being computed

queue:                 # RabbitMQ; on when it has a host
  host: ""
  port:                # empty: 5671 with TLS, and 5672 without
  tls:                 # empty: true, unless the host is localhost or a loopback address
  virtual-host: /
  user: guest
  password-env: ""
  password-file: ""
  name: berrywatch     # the durable queue
  events: both

webhook:               # Slack or Mattermost; on when it has a URL, which is a secret
  url-env: ""
  url-file: ""
  tls: true            # false allows an http URL on another host
  events: alerts

routes:                # your own Camel routes
  folder: ""           # empty: routes/ beside this file
  events: both

slurm:
  partition: ""
  account: ""
  time: 30m            # of the first attempt; doubled after a time-out
  jobs: 20             # jobs in flight at a time
  options: []          # more for sbatch, such as ["--qos=short"]
  omit: []             # options of berrywatch's own that your site refuses, such as [mem]
  grace: 2m            # how long the files of a job that has left the queue may take to appear

remedy:                # submits the DFT runs that mend an unstable chain; on when it has a template
  template: ""         # your job script, which is started in each run's folder
  work: ""             # a folder of berrywatch's own, outside the roots
  budget: 8            # the most DFT runs for one chain
  scheduler: slurm     # local, slurm or commands

commands:              # any other scheduler; slurm.jobs and slurm.grace hold for it too. See share/schedulers
  submit: []           # prints the job's id, as [qsub, "{{script}}"] does
  states: []           # prints the ids that are alive, each at the start of a line
  cancel: []           # such as [qdel, "{{id}}"]

campaigns: []          # inboxes of structures, each with the keys of 'berrywatch campaign', such as
                       # - {inbox: ~/inbox, template: scf.in, script: job.sh, work: ~/scratch/campaign}
