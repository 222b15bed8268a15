-- The trend and the other projections, from the base year to the last year of the population.

CREATE OR REPLACE VIEW parameters.partner_population AS
SELECT
    year, region AS partner, sum(persons) AS partner_population,
    sum(persons) FILTER (age >= 15 AND age < 65) AS partner_working_age
FROM accounts.population
WHERE year >= (SELECT base_year FROM accounts.world)
GROUP BY ALL;

-- Published growth and its forecast; then growth per person of working age, converging from the
-- last forecast to the long-run rate.
CREATE OR REPLACE VIEW parameters.partner_trend AS
WITH published AS (
    SELECT
        p.year, p.partner, f.gdp_growth,
        p.partner_working_age / lag(p.partner_working_age) OVER years AS more_people,
        CASE WHEN f.gdp_growth IS NOT NULL THEN p.year END AS forecast_year
    FROM parameters.partner_population AS p
    LEFT JOIN accounts.projection AS f ON f.region = p.partner AND f.year = p.year
    WINDOW years AS (PARTITION BY p.partner ORDER BY p.year)
), last_forecast AS (
    SELECT
        *,
        last_value((1 + gdp_growth) / more_people - 1 IGNORE NULLS) OVER years AS per_person,
        year - max(forecast_year) OVER years AS years_since
    FROM published
    WINDOW years AS (PARTITION BY partner ORDER BY year)
), growth AS (
    SELECT
        year, partner,
        CASE WHEN more_people IS NULL THEN 1 ELSE coalesce(
            1 + gdp_growth,
            more_people * (
                1 + long_run_growth
                + coalesce((per_person - long_run_growth) * growth_persistence ** years_since, 0)
            )
        ) END AS factor
    FROM last_forecast, parameters.coefficient_assumption
)
SELECT year, partner, product(factor) OVER (PARTITION BY partner ORDER BY year) AS partner_trend
FROM growth;

CREATE OR REPLACE VIEW parameters.world_trend AS
SELECT year, partner_trend AS world_trend FROM parameters.partner_trend WHERE partner = 'ROW';

-- The growth at which stocks are steady: the trend's average, and at least the long-run rate, so
-- that no stock is valued as if its economy shrank for ever.
CREATE OR REPLACE VIEW parameters.steady_growth AS
SELECT
    partner AS region,
    greatest(
        arg_max(partner_trend, year) ** (1 / nullif(max(year) - min(year), 0)) - 1,
        any_value(long_run_growth)
    ) AS steady_growth
FROM parameters.partner_trend, parameters.coefficient_assumption
WHERE partner <> 'ROW'
GROUP BY partner;

-- Unemployment moves from the accounts' own rate as the published one does, then stays put.
-- Inflation only erodes debt, and converges like growth.
CREATE OR REPLACE VIEW parameters.projection AS
WITH base_rate AS (
    SELECT region, 1 - sum(employment) / sum(employment / (1 - rate)) AS base_rate
    FROM accounts.labour
    JOIN accounts.unemployment USING (region, skill)
    GROUP BY ALL
), known AS (
    SELECT
        t.year, r.region, t.partner_trend, p.partner_population, p.partner_working_age,
        f.government_balance, f.government_debt,
        last_value(f.unemployment_rate IGNORE NULLS) OVER so_far AS latest_rate,
        first_value(f.unemployment_rate IGNORE NULLS) OVER so_far AS first_rate,
        last_value(f.inflation IGNORE NULLS) OVER so_far AS latest_inflation,
        t.year - max(t.year) FILTER (f.inflation IS NOT NULL) OVER so_far AS years_since
    FROM parameters.partner_trend AS t
    JOIN parameters.partner_population AS p USING (year, partner)
    JOIN accounts.region AS r ON r.region = t.partner
    LEFT JOIN accounts.projection AS f ON f.region = r.region AND f.year = t.year
    WINDOW so_far AS (PARTITION BY r.region ORDER BY t.year)
)
SELECT
    year, region,
    partner_trend AS trend,
    partner_population AS population_size,
    partner_working_age AS working_age,
    partner_population / persons_per_household AS households,
    base_rate * coalesce(latest_rate / nullif(first_rate, 0), 1) AS projected_unemployment,
    CASE WHEN year = base_year THEN 0 ELSE
        long_run_inflation
        + coalesce((latest_inflation - long_run_inflation) * growth_persistence ** years_since, 0)
    END AS inflation,
    (government_balance IS NOT NULL)::DOUBLE AS has_balance_forecast,
    coalesce(government_balance, 0) AS balance_forecast,
    (government_debt IS NOT NULL)::DOUBLE AS has_debt_forecast,
    coalesce(government_debt, 0) AS debt_forecast
FROM known
JOIN base_rate USING (region)
JOIN accounts.household USING (region)
CROSS JOIN accounts.world
CROSS JOIN parameters.coefficient_assumption;
