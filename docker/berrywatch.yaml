roots: [/scratch]
mail: {to: [you@example.org], from: berrywatch@example.org, host: mail, port: 1025, security: none, events: both}
# The broker is on compose's own network, which does not leave this machine. For any other broker, take out tls: false.
queue: {host: rabbitmq, tls: false, user: berrywatch, password-env: QUEUE_PASSWORD}
