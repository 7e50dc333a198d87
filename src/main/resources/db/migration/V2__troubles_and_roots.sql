-- A daemon that is killed halfway runs this again, so each statement may be repeated.
-- The rows of the table "chain" are moved into these three by watch.Upgrade, which has to read their JSON.

-- What is known of each chain, with the set of its troubles.
CREATE TABLE IF NOT EXISTS watched_chain (
  chain_key VARCHAR PRIMARY KEY,
  state VARCHAR NOT NULL
);

-- The troubles that are no single chain's: a root, a disk, the scheduler or a channel.
CREATE TABLE IF NOT EXISTS trouble (
  cause VARCHAR PRIMARY KEY,
  state VARCHAR NOT NULL
);

-- Each root that a daemon has been given.
CREATE TABLE IF NOT EXISTS root (
  path VARCHAR PRIMARY KEY,
  state VARCHAR NOT NULL
);

-- The recipients who are no longer owed a notice that is still in the outbox.
CREATE TABLE IF NOT EXISTS served (
  position BIGINT NOT NULL,
  recipient VARCHAR NOT NULL,
  PRIMARY KEY (position, recipient)
);
