-- Sweeps. Their members are runs whose `sweep_id` is set, found by `token` once they are stored.

-- `plan` is a digest of the members, the data and the code: a sweep resumes only with the same.
CREATE TABLE store.sweep (
    sweep_id VARCHAR, token VARCHAR, name VARCHAR, version INTEGER, plan VARCHAR, model VARCHAR,
    description VARCHAR, scenario_text VARCHAR, last_year INTEGER, created_at TIMESTAMP
);
CREATE TABLE store.sweep_member (sweep_id VARCHAR, member INTEGER, token VARCHAR, failure VARCHAR);
CREATE TABLE store.sweep_parameter (
    sweep_id VARCHAR, member INTEGER, parameter VARCHAR, value DOUBLE
);
