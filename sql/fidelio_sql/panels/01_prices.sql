-- The panels that `fidelio estimate` reads, as temporary tables. The variable `last_year` ends the
-- sample. Prices are logs of their ratio to the first year, in national currency. Indices of
-- several products are geometric, with the sample's total values as fixed weights.

CREATE OR REPLACE TEMP MACRO log_of(x) AS ln(CASE WHEN x > 0 THEN x END);

CREATE OR REPLACE TEMP TABLE panel_year AS
SELECT DISTINCT year FROM source.input_output_total WHERE year <= getvariable('last_year');

CREATE OR REPLACE TEMP VIEW panel_flow AS
FROM source.input_output SEMI JOIN panel_year USING (year);

-- No import prices are published. Each is the partners' output price at current exchange rates,
-- weighted by the one year of bilateral trade, which leaves out the rest of the world.
CREATE OR REPLACE TEMP TABLE panel_price AS
WITH currency AS (
    SELECT
        region, year,
        ln(dollars_per_unit / first(dollars_per_unit) OVER (PARTITION BY region ORDER BY year))
            AS dollars
    FROM source.exchange_rate
    SEMI JOIN panel_year USING (year)
), domestic AS (
    SELECT
        region, year, industry AS product,
        ln(output_price / first(output_price) OVER (PARTITION BY region, industry ORDER BY year))
            AS domestic_price
    FROM source.socio_economic
    SEMI JOIN panel_year USING (year)
    WHERE output > 0 AND output_price > 0
    QUALIFY count(*) OVER (PARTITION BY region, industry) = (SELECT count(*) FROM panel_year)
), imported AS (
    SELECT
        t.region, d.year, t.product,
        weighted_avg(d.domestic_price + theirs.dollars, t.value) - any_value(ours.dollars)
            AS import_price
    FROM source.trade AS t
    JOIN domestic AS d ON d.region = t.partner AND d.product = t.product
    JOIN currency AS theirs ON theirs.region = t.partner AND theirs.year = d.year
    JOIN currency AS ours ON ours.region = t.region AND ours.year = d.year
    WHERE t.value > 0
    GROUP BY t.region, d.year, t.product
)
FROM domestic FULL JOIN imported USING (region, year, product);

-- Each user's purchases over the whole sample, by product and origin.
CREATE OR REPLACE TEMP TABLE panel_weight AS
SELECT region, "user", product, origin, sum(value) AS weight
FROM panel_flow UNPIVOT (value FOR origin IN (domestic, imported))
GROUP BY ALL
HAVING weight > 0;

CREATE OR REPLACE TEMP VIEW panel_origin_price AS
FROM panel_price UNPIVOT (
    price FOR origin IN (domestic_price AS domestic, import_price AS imported)
);

-- National series. Volumes and prices are logs, from any origin.
CREATE OR REPLACE TEMP TABLE panel_nation AS
SELECT
    region, year, dollars_per_unit, unemployment_rate, population,
    log_of(consumer_price) AS consumer_price,
    sum(if(year = (SELECT min(year) FROM panel_year), 0, ln(1 + gdp_growth)))
        OVER (PARTITION BY region ORDER BY year) AS gdp
FROM source.exchange_rate
SEMI JOIN panel_year USING (year)
LEFT JOIN source.outlook USING (region, year);
