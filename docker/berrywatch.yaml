roots: [/scratch]
mail: {to: [you@example.org], from: berrywatch@example.org, host: mail, port: 1025, security: none, events: both}
queue: {host: rabbitmq, user: berrywatch, password-env: QUEUE_PASSWORD}
