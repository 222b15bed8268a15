-- The wage curves' variables, as logs. The self-employed are taken to work employees' hours.
CREATE OR REPLACE TEMP VIEW panel_job AS
SELECT *, employee_hours * employment / employees AS hours
FROM source.socio_economic
SEMI JOIN panel_year USING (year)
WHERE employees > 0 AND employee_hours > 0;

CREATE OR REPLACE TEMP TABLE panel_national_wage AS
WITH totals AS (
    SELECT
        region, year, sum(compensation) AS compensation, sum(employees) AS employees,
        sum(employment) AS employment, sum(hours) AS hours
    FROM panel_job
    GROUP BY ALL
)
SELECT
    region, year, consumer_price, unemployment_rate,
    log_of(compensation / employees) AS wage_per_person,
    gdp - ln(employment) AS gdp_per_person,
    gdp - ln(hours) AS gdp_per_hour
FROM totals
JOIN panel_nation USING (region, year);

CREATE OR REPLACE TEMP TABLE panel_wage AS
SELECT
    region, year, industry, consumer_price, gdp_per_hour,
    log_of(unemployment_rate) AS unemployment,
    log_of(compensation / employee_hours) AS wage,
    ln(employee_hours / employees) AS hours_per_person
FROM panel_job
JOIN panel_national_wage USING (region, year);
