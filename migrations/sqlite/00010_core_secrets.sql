-- +goose Up
-- The fingerprints of the master keys that stored secrets may be sealed with.
-- There is a second, which is not in use for new secrets, only during a rotation.
CREATE TABLE master_keys (
    id TEXT NOT NULL PRIMARY KEY,
    in_use INTEGER NOT NULL
) STRICT;
CREATE UNIQUE INDEX master_keys_one_in_use ON master_keys (in_use) WHERE in_use;
