-- The run store. Schema `store` is internal: analysts read the views in `results` and `history`.
-- The tables of variables, such as store.macro, are generated from the model's registry.

CREATE SCHEMA store;
CREATE SCHEMA results;
CREATE SCHEMA history;

-- One row. `version` is the number of the last migration. `calibration` and `views` are digests of
-- the code that made the views, which are made again when it changes.
CREATE TABLE store.format (
    version INTEGER, warehouse_id VARCHAR, is_copy BOOLEAN, calibration VARCHAR, views VARCHAR
);
INSERT INTO store.format VALUES (0, uuid()::VARCHAR, false, '', '');

-- A deleted run keeps this row, so that its id and version are never given to another.
-- `token` names the run from the moment it is staged. `settings` is a digest of what a run must
-- share with its baseline. Times are UTC.
CREATE TABLE store.run (
    run_id INTEGER, token VARCHAR, scenario VARCHAR, version INTEGER, model VARCHAR,
    description VARCHAR, scenario_text VARCHAR, baseline_run_id INTEGER, is_baseline BOOLEAN,
    settings VARCHAR, coefficient_set VARCHAR, fingerprint VARCHAR, code_version VARCHAR,
    first_year INTEGER, last_year INTEGER, detail VARCHAR, warnings VARCHAR, sweep_id VARCHAR,
    created_at TIMESTAMP, deleted_at TIMESTAMP
);

CREATE TABLE store.solver_record (
    run_id INTEGER, year INTEGER, method VARCHAR, evaluations INTEGER, residual DOUBLE,
    seconds DOUBLE
);

-- What a later run needs of this one as its baseline, as a NumPy archive in 8-byte words.
CREATE TABLE store.reference (run_id INTEGER, position INTEGER, word BIGINT);

-- The integer keys of the tables of variables. Rows are only ever added, so that editing the
-- accounts cannot relabel a stored run.
CREATE TABLE store.label (axis VARCHAR, id SMALLINT, label VARCHAR);

CREATE TABLE results.check_outcome (
    checked_at TIMESTAMP, suite VARCHAR, name VARCHAR, severity VARCHAR, passed BOOLEAN,
    failures BIGINT, description VARCHAR, examples VARCHAR
);
