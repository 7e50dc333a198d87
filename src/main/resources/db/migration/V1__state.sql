-- What is known of each chain, and of each trouble of the daemon's own, as JSON.
CREATE TABLE chain (
  chain_key VARCHAR PRIMARY KEY,
  state VARCHAR NOT NULL
);

-- Computations in flight, which a restarted daemon adopts or forgets.
CREATE TABLE job (
  token VARCHAR PRIMARY KEY,
  state VARCHAR NOT NULL
);

-- One row for each notice and channel, until it is delivered.
CREATE TABLE outbox (
  position BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  channel VARCHAR NOT NULL,
  created BIGINT NOT NULL,
  notice CHARACTER LARGE OBJECT NOT NULL
);
CREATE INDEX outbox_by_channel ON outbox (channel, position);

-- The back-off of a channel that is down.
CREATE TABLE outage (
  channel VARCHAR PRIMARY KEY,
  state VARCHAR NOT NULL
);
