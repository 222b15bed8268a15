-- What `fidelio estimate` and `fidelio validate` found. Rows are only ever added.

-- The values in use are in parameters.coefficient; this is the record of how they came about.
CREATE TABLE results.estimate (
    coefficient_set VARCHAR, equation VARCHAR, name VARCHAR, item VARCHAR, other_item VARCHAR,
    estimate DOUBLE, standard_error DOUBLE, value DOUBLE, published DOUBLE, flag VARCHAR,
    rule VARCHAR, method VARCHAR, first_year INTEGER, last_year INTEGER, countries INTEGER,
    observations INTEGER, r_squared DOUBLE, created_at TIMESTAMP
);

CREATE TABLE results.backcast (
    validation_id INTEGER, base_year INTEGER, model VARCHAR, coefficients VARCHAR,
    variable VARCHAR, year INTEGER, region VARCHAR, industry VARCHAR, actual DOUBLE,
    predicted DOUBLE, naive DOUBLE, with_population DOUBLE, unchanged DOUBLE
);

CREATE TABLE results.backcast_score (
    validation_id INTEGER, base_year INTEGER, model VARCHAR, coefficients VARCHAR,
    variable VARCHAR, year INTEGER, region VARCHAR, error DOUBLE, naive_error DOUBLE,
    population_error DOUBLE, unchanged_error DOUBLE, mix_error DOUBLE, naive_mix_error DOUBLE,
    wins INTEGER, mix_wins INTEGER, countries INTEGER, code_version VARCHAR, created_at TIMESTAMP
);
