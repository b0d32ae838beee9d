-- +goose Up
-- The fingerprints of the master keys that stored secrets may be sealed with.
-- There is a second, which is not in use for new secrets, only during a rotation.
CREATE TABLE master_keys (
    id TEXT NOT NULL PRIMARY KEY,
    in_use BOOLEAN NOT NULL
);
CREATE UNIQUE INDEX master_keys_one_in_use ON master_keys (in_use) WHERE in_use;

-- Every table with a column named sealed_* needs this.
-- +goose StatementBegin
CREATE PROCEDURE allow_key_rotation(sealed_table regclass) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('CREATE POLICY for_key_rotation ON %s FOR SELECT USING (current_purpose() = %L)', sealed_table, 'key_rotation');
END $$;
-- +goose StatementEnd
