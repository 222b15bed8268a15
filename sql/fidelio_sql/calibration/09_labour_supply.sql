-- Hours, and the population from which labour supply is drawn (FIDELIO 2, eq. 56).

CREATE OR REPLACE VIEW parameters.hours_worked AS
SELECT region, industry, skill, hours FROM accounts.labour;

CREATE OR REPLACE VIEW parameters.cohort_size AS
SELECT year, region, sex, age, persons AS cohort_size
FROM accounts.population
WHERE age >= 15 AND region <> 'ROW' AND year >= (SELECT base_year FROM accounts.world);
