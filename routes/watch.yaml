# What the daemon does:
#
#   tick → scan roots → assemble chains → is each ready? → queue → compute
#        → stable | unstable | rejected | waiting | failed → outbox → channels
#
# Any route may call direct:poll and direct:work. The policy "pipelineLock" lets in one call at a time, so the beans
# need no lock of their own. The other direct routes are parts of those two. daemon.Pipeline makes and names each bean.
# Under --once there is no tick: the command calls direct:poll and direct:work itself.

# A step that fails ends the work on its own root, chain or job, and a later tick takes that up again.
- errorHandler:
    deadLetterChannel:
      deadLetterUri: bean:health?method=stepFailed

- routeTemplate:
    id: tick
    parameters:
      - name: period
    from:
      uri: timer:tick
      parameters: {period: "{{period}}", delay: 0}
      steps:
        - filter:
            method: {ref: schedule, method: isDue}
            steps:
              - to: direct:poll
        - to: direct:work

# Find the chains, and queue those whose runs have ended and whose files have settled.
- route:
    id: poll
    from:
      uri: direct:poll
      steps:
        - policy:
            ref: pipelineLock
            steps:
              - bean: {ref: troubles, method: nextPoll}
              - bean: {ref: schedule, method: begin}
              - split:
                  method: {ref: chains, method: planVisits}
                  steps:
                    - to: direct:scan-root
              - bean: {ref: status, method: markStale}
              - bean: {ref: requests, method: serve}
              - bean: {ref: missingChains, method: noteAbsent}
              - split:
                  method: {ref: chains, method: due}
                  steps:
                    - to: direct:inspect-chain
              - bean: {ref: missingChains, method: endAbsent}
              - bean: {ref: health, method: endFormerTroubles}
              - bean: {ref: remedies, method: submit}

# Detect the runs under one root and, if any folder has changed, assemble them into chains.
- route:
    id: scan-root
    from:
      uri: direct:scan-root
      steps:
        - bean: {ref: scanner, method: scan}
        - bean: {ref: health, method: checkRoot}
        - filter:
            simple: "${body.available} && ${body.changed}"
            steps:
              - bean: {ref: scanner, method: assemble}
              - bean: {ref: chains, method: update}

# Look at one chain's files. One that is still settling is only looked at again.
- route:
    id: inspect-chain
    from:
      uri: direct:inspect-chain
      steps:
        - bean: {ref: chains, method: lookAt}
        - bean: {ref: missingChains, method: followMove}
        - bean: {ref: results, method: reopenIfDeleted}
        - bean: {ref: chains, method: readiness}
        - choice:
            when:
              - simple: "${body.kind} == 'ready'"
                steps:
                  - bean: {ref: jobs, method: add}
              - simple: "${body.kind} == 'waiting'"
                steps:
                  - bean: {ref: results, method: noteWait}
                  - bean: {ref: alerts, method: checkForStall}
              - simple: "${body.kind} == 'doubtful'"
                steps:
                  - bean: {ref: results, method: leaveOut}
              - simple: "${body.kind} == 'unchanged'"
                steps:
                  - bean: {ref: alerts, method: checkForStall}
        - bean: {ref: chains, method: reschedule}

# Record what has been computed, and start what is queued. A job is "berrywatch compute" in a process of its own.
- route:
    id: work
    from:
      uri: direct:work
      steps:
        - policy:
            ref: pipelineLock
            steps:
              - filter:
                  method: {ref: schedule, method: hasPolled}
                  steps:
                    - filter:
                        method: {ref: campaigns, method: exist}
                        steps:
                          - to: direct:campaign
                    - split:
                        method: {ref: jobs, method: endedJobs}
                        steps:
                          - bean: {ref: jobs, method: collect}
                          - to: direct:record-outcome
                          - bean: {ref: jobs, method: finish}
                    - bean: {ref: jobs, method: startJobs}
                    - bean: {ref: health, method: checkChannels}
                    - bean: {ref: status, method: publish}

# Take each campaign's structures a step further:
#
#   inbox → plan → [relax] → polar run → rival parents → the chain → compute → stable, or the next remedy → table
#
# Planning, DFT and computing happen elsewhere, so no step here waits for them. campaign.strategy.Strategy decides.
- route:
    id: campaign
    from:
      uri: direct:campaign
      steps:
        - split:
            method: {ref: campaigns, method: all}
            steps:
              - bean: {ref: campaigns, method: lookAtInbox}
              - bean: {ref: campaigns, method: followJobs}
              - bean: {ref: campaigns, method: decide}
              - bean: {ref: campaigns, method: startJobs}
              - bean: {ref: campaigns, method: report}
        - bean: {ref: campaigns, method: publish}

# Publishing puts a result into the outbox, with the alert that it fires or resolves.
- route:
    id: record-outcome
    from:
      uri: direct:record-outcome
      steps:
        - doTry:
            steps:
              - choice:
                  when:
                    - simple: "${body.kind} == 'stable'"
                      steps:
                        - bean: {ref: results, method: publish}
                    - simple: "${body.kind} == 'unstable'"
                      steps:
                        - filter:
                            method: {ref: results, method: hasNews}
                            steps:
                              - bean: {ref: remedies, method: prepare}
                        - bean: {ref: results, method: publish}
                    - simple: "${body.kind} == 'rejected'"
                      steps:
                        - bean: {ref: retries, method: ifUnreadable}
                        - bean: {ref: results, method: publish}
                    - simple: "${body.kind} == 'doubtful'"
                      steps:
                        - bean: {ref: results, method: dropGuess}
                    - simple: "${body.kind} == 'purged'"
                      steps:
                        - bean: {ref: results, method: keep}
                    - simple: "${body.kind} == 'waiting'"
                      steps:
                        - bean: {ref: results, method: storeWait}
            doCatch:
              - exception: [java.lang.RuntimeException]
                steps:
                  - bean: {ref: retries, method: afterBug}
        # A failure is tried again in silence, until it has happened so often that it is a rejection.
        - filter:
            simple: "${body.kind} == 'failed'"
            steps:
              - bean: {ref: retries, method: afterFailure}
              - filter:
                  simple: "${body.kind} == 'rejected'"
                  steps:
                    - bean: {ref: results, method: publish}

# One for each channel, on a thread of its own, so that a channel that is down holds up no other.
# It takes notices from the outbox to direct:notify-CHANNEL in channels.yaml, until that succeeds.
- routeTemplate:
    id: courier
    parameters:
      - name: channel
    from:
      uri: "timer:courier-{{channel}}"
      parameters: {period: 500, delay: 0}
      steps:
        - setBody: {constant: "{{channel}}"}
        - bean: {ref: couriers, method: deliver}

# On a thread of its own, to tell of a file system that hangs.
- route:
    id: watchdog
    from:
      uri: timer:watchdog
      parameters: {period: 30000, delay: 30000}
      steps:
        - bean: {ref: health, method: checkForHang}
