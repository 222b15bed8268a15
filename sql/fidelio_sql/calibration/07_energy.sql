-- Energy: carriers, the fuels behind each energy bill, and the emissions tied to each.

CREATE OR REPLACE VIEW parameters.carrier_fuel AS
SELECT carrier, fuel, 1.0::DOUBLE AS carrier_fuel FROM accounts.carrier;

CREATE OR REPLACE VIEW parameters.carrier_category AS
SELECT carrier, household_category AS category, 1.0::DOUBLE AS carrier_category
FROM accounts.carrier;

CREATE OR REPLACE VIEW parameters.carrier_use AS
SELECT region, "user" AS emitter, carrier, terajoules, co2 AS carrier_co2 FROM accounts.energy;

-- How an industry's bill for an energy product divides among the fuels sold as that product: by
-- their terajoules at typical prices, or without any, by the link alone.
CREATE OR REPLACE VIEW parameters.fuel_split AS
WITH links AS (
    SELECT p.product, f.fuel, coalesce(c.value * c.coverage, 0) AS link
    FROM accounts.product AS p
    CROSS JOIN accounts.fuel AS f
    LEFT JOIN parameters.coefficient_value AS c
        ON c.coefficient_set = 'published' AND c.name = 'fuel_link' AND c.kind = 'product'
        AND c.item = p.product AND c.other_item = f.fuel
    WHERE p.is_energy
), worth AS (
    SELECT e.region, e."user" AS industry, k.fuel, sum(e.terajoules * c.value) AS worth
    FROM accounts.energy AS e
    JOIN accounts.carrier AS k USING (carrier)
    JOIN parameters.coefficient AS c
        ON c.coefficient_set = 'published' AND c.name = 'typical_fuel_price' AND c.item = k.fuel
    GROUP BY ALL
), weights AS (
    SELECT region, product, industry, fuel, link, link * coalesce(worth, 0) AS weight
    FROM accounts.region
    CROSS JOIN accounts.industry
    CROSS JOIN links
    LEFT JOIN worth USING (region, industry, fuel)
)
SELECT
    region, product AS energy_product, industry, fuel,
    coalesce(
        weight / nullif(sum(weight) OVER bill, 0),
        link / nullif(sum(link) OVER bill, 0),
        1 / count(*) OVER bill
    ) AS fuel_split
FROM weights
WINDOW bill AS (PARTITION BY region, product, industry);

-- The CO2 that follows the use of each fuel. Some industries report more than their bill could
-- buy of even the cheapest fuel, such as ships bunkering abroad; the excess follows output.
CREATE OR REPLACE VIEW parameters.fuel_emission AS
WITH bills AS (
    SELECT
        s.region, s.industry, s.fuel,
        sum(s.fuel_split * (u.domestic + u.imported + u.margin_paid + u.tax)) AS bill
    FROM parameters.fuel_split AS s
    JOIN accounts.product_use AS u
        ON u.region = s.region AND u.product = s.energy_product AND u."user" = s.industry
    GROUP BY ALL
), burnt AS (
    SELECT region, "user" AS industry, fuel, sum(co2) AS co2
    FROM accounts.energy
    JOIN accounts.carrier USING (carrier)
    GROUP BY ALL
)
SELECT
    b.region, b.industry, b.fuel,
    least(coalesce(co2, 0), c.value * bill) AS fuel_co2,
    CASE WHEN co2 > 0 THEN fuel_co2 / co2 ELSE 1 END AS priced_share
FROM bills AS b
LEFT JOIN burnt USING (region, industry, fuel)
JOIN parameters.coefficient AS c
    ON c.coefficient_set = 'published' AND c.name = 'co2_per_euro_limit' AND c.item = b.fuel
WHERE bill > 0;

-- All other emissions follow output (FIDELIO 3, eq. 97-98), or for households, heating.
CREATE OR REPLACE VIEW parameters.process_emission AS
WITH from_fuels AS (
    SELECT region, industry AS emitter, 'CO2' AS gas, sum(fuel_co2) AS tied
    FROM parameters.fuel_emission
    GROUP BY ALL
    UNION ALL
    SELECT region, "user", 'CO2', sum(co2)
    FROM accounts.energy
    WHERE "user" = 'households'
    GROUP BY ALL
)
SELECT region, emitter, gas, greatest(kilotonnes - coalesce(tied, 0), 0) AS process_emissions
FROM (SELECT region, "user" AS emitter, gas, kilotonnes FROM accounts.emissions)
LEFT JOIN from_fuels USING (region, emitter, gas);
