# The pipeline. The timers are off under --once, which calls direct:poll and direct:work itself.

- route:
    id: poll-timer
    autoStartup: "{{berrywatch.timers}}"
    from:
      uri: timer:poll
      parameters: {period: "{{berrywatch.poll}}", delay: 0}
      steps:
        - to: direct:poll

- route:
    id: work-timer
    autoStartup: "{{berrywatch.timers}}"
    from:
      uri: timer:work
      parameters: {period: 500, delay: 0}
      steps:
        - filter:
            method: {ref: watcher, method: hurried}
            steps:
              - to: direct:poll
        - to: direct:work

# On a thread of its own, to tell of a file system that hangs.
- route:
    id: watchdog
    from:
      uri: timer:watchdog
      parameters: {period: 30000}
      steps:
        - bean: {ref: watcher, method: alertIfStuck}

# Find the chains whose runs have ended and whose files have settled, and queue them.
- route:
    id: poll
    from:
      uri: direct:poll
      steps:
        - bean: {ref: watcher, method: settledChains}
        - bean: {ref: watcher, method: queue}
        - bean: {ref: watcher, method: submitRemedies}

# Record what has been computed, each chain by itself, and start what is queued.
- route:
    id: work
    from:
      uri: direct:work
      steps:
        - split:
            method: {ref: watcher, method: endedJobs}
            steps:
              - bean: {ref: watcher, method: record}
        - bean: {ref: watcher, method: startJobs}
        - bean: {ref: watcher, method: publishStatus}

# One for each root. Polling is the truth: events only bring the next look forward.
- routeTemplate:
    id: file-events
    parameters:
      - name: root
    from:
      uri: "file-watch:{{root}}"
      parameters: {autoCreate: false, useFileHashing: false, recursive: true, queueSize: 100000}
      steps:
        - bean: {ref: watcher, method: "changed(${header.CamelFileAbsolutePath})"}

# One for each channel, on a thread of its own, so that a channel that is down holds up no other.
# It takes notices from the outbox to direct:notify-CHANNEL, and retries until that succeeds.
- routeTemplate:
    id: courier
    parameters:
      - name: channel
    from:
      uri: "timer:courier-{{channel}}"
      parameters: {period: 500, delay: 0}
      steps:
        - bean: {ref: "courier-{{channel}}", method: deliver}
