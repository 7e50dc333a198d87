# The built-in channels. Each is given notices from the outbox, which keeps them until the route ends well.
# To add one, write a route from direct:notify-NAME in a file of your own, as examples/inbox.yaml does.

- route:
    id: files
    from:
      uri: direct:notify-files
      steps:
        - bean: {ref: resultFiles, method: write}

- route:
    id: mail
    precondition: "{{berrywatch.smtp}}"
    from:
      uri: direct:notify-mail
      steps:
        - bean: {ref: mailComposer, method: compose}
        - to: "smtp://{{berrywatch.smtp-server}}"

- route:
    id: sendmail
    precondition: "{{berrywatch.sendmail}}"
    from:
      uri: direct:notify-mail
      steps:
        - bean: {ref: mailComposer, method: compose}
        - bean: {ref: sendmail, method: send}

- route:
    id: queue
    precondition: "{{berrywatch.queue}}"
    from:
      uri: direct:notify-queue
      steps:
        - bean: {ref: rabbitQueue, method: publish}

- route:
    id: webhook
    precondition: "{{berrywatch.webhook}}"
    from:
      uri: direct:notify-webhook
      steps:
        - bean: {ref: webhook, method: post}
