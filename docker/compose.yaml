# berrywatch with RabbitMQ and a mail catcher, whose inbox is at http://localhost:8025.
#   SCRATCH=/path/to/runs QUEUE_PASSWORD=choose-one docker compose -f docker/compose.yaml up --build
services:
  berrywatch:
    build: {context: .., dockerfile: docker/Dockerfile}
    # A fixed name lets a new container take over from one that was killed.
    hostname: berrywatch
    init: true
    command: [watch, --config, /etc/berrywatch.yaml]
    environment:
      QUEUE_PASSWORD: ${QUEUE_PASSWORD:?choose a password for the queue}
    volumes:
      - ${SCRATCH:?name the folder to watch}:/scratch:ro
      - ./berrywatch.yaml:/etc/berrywatch.yaml:ro
      - data:/data
    depends_on: [rabbitmq, mail]
    restart: unless-stopped
  rabbitmq:
    image: rabbitmq:4
    hostname: rabbitmq
    environment:
      RABBITMQ_DEFAULT_USER: berrywatch
      RABBITMQ_DEFAULT_PASS: ${QUEUE_PASSWORD}
    ports: ["127.0.0.1:5672:5672"]
    volumes: ["queue:/var/lib/rabbitmq"]
  mail:
    image: axllent/mailpit
    ports: ["127.0.0.1:8025:8025"]
volumes:
  data:
  queue:
