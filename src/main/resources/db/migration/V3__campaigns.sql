-- A campaign has a database of its own in its work folder, which uses these two tables alone.

-- Each structure of the inbox, with its runs and results.
CREATE TABLE IF NOT EXISTS crystal (
  file_name VARCHAR PRIMARY KEY,
  state VARCHAR NOT NULL
);

-- Whether the campaign has stopped, and why.
CREATE TABLE IF NOT EXISTS campaign (
  part VARCHAR PRIMARY KEY,
  state VARCHAR NOT NULL
);
