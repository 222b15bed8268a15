-- Spending by category, in million units of national currency: each cell of the base year's bridge
-- moves with households' purchases of its product. So only the warehouse's regions have it.
CREATE OR REPLACE TEMP TABLE panel_category AS
WITH purchases AS (
    SELECT region, year, product, domestic + imported AS dollars
    FROM source.input_output
    WHERE "user" = 'households'
), base AS (
    SELECT region, product, dollars, sum(dollars) OVER (PARTITION BY region) + product_taxes AS total
    FROM purchases
    JOIN source.input_output_total USING (region, year)
    WHERE "user" = 'households' AND year = (SELECT base_year FROM accounts.world)
), bridge AS (
    SELECT
        region, product, category, dollars AS base_dollars,
        total * sum(value) / sum(sum(value)) OVER (PARTITION BY region) AS value
    FROM accounts.bridge
    JOIN base USING (region, product)
    WHERE dollars > 0
    GROUP BY region, product, category, dollars, total
), prices AS (
    SELECT region, year, product, weighted_avg(price, weight) AS price
    FROM panel_weight
    JOIN panel_origin_price USING (region, product, origin)
    WHERE "user" = 'households'
    GROUP BY region, year, product
)
SELECT
    region, year, category, role,
    sum(value * dollars / base_dollars / dollars_per_unit) AS spending,
    weighted_avg(price, value) AS price
FROM bridge
JOIN panel_nation USING (region)
JOIN accounts.category USING (category)
LEFT JOIN purchases USING (region, year, product)
LEFT JOIN prices USING (region, year, product)
GROUP BY region, year, category, role;

CREATE OR REPLACE TEMP TABLE panel_deflator AS
SELECT region, year, weighted_avg(price, weight) AS deflator
FROM panel_category
JOIN (SELECT region, category, sum(spending) AS weight FROM panel_category GROUP BY ALL)
    USING (region, category)
GROUP BY ALL;

-- The demand system: logs of spending per head and of prices.
CREATE OR REPLACE TEMP TABLE panel_budget AS
SELECT region, year, category, log_of(spending / population) AS spending, price
FROM panel_category
JOIN panel_nation USING (region, year)
WHERE role = 'demand_system';

-- Logs per head at constant consumer prices, and relative prices. Income and housing investment
-- are AMECO's gross disposable income and gross capital formation of households.
CREATE OR REPLACE TEMP TABLE panel_household AS
WITH spending AS (
    SELECT
        region, year,
        sum(spending) FILTER (role NOT IN ('rents', 'vehicles')) AS on_nondurables,
        sum(spending) FILTER (role = 'vehicles') AS on_vehicles,
        sum(spending) FILTER (role = 'appliances') AS on_appliances,
        sum(spending) FILTER (role = 'public_transport') AS on_fares,
        max(price) FILTER (role = 'public_transport') AS of_fares,
        max(price) FILTER (role = 'fuel') AS of_fuel,
        max(price) FILTER (role = 'vehicles') AS of_vehicles,
        max(price) FILTER (role = 'appliances') AS of_appliances
    FROM panel_category
    GROUP BY ALL
), sector AS (
    SELECT
        region, year,
        max(value) FILTER (series = 'UVGH') AS disposable,
        max(value) FILTER (series = 'UITH') AS invested
    FROM source.ameco
    GROUP BY ALL
)
SELECT
    region, year,
    log_of(disposable / population) - deflator AS income,
    log_of(invested / population) - deflator AS housing,
    log_of(on_nondurables / population) - deflator AS nondurable,
    log_of(on_vehicles / population) - deflator AS vehicle,
    log_of(on_appliances / population) - deflator AS appliance,
    log_of(on_fares / population) - deflator AS public_transport,
    of_fares - deflator AS public_transport_price,
    of_fuel - deflator AS fuel_price,
    of_vehicles - deflator AS vehicle_price,
    of_appliances - deflator AS appliance_price
FROM spending
JOIN panel_deflator USING (region, year)
JOIN panel_nation USING (region, year)
LEFT JOIN sector USING (region, year);

-- The log of the stock that uses each kind of energy. Vehicles and appliances are added up from
-- real purchases, starting in a steady state; houses follow the volume of real estate services.
CREATE OR REPLACE TEMP TABLE panel_stock AS
WITH purchases AS (
    SELECT
        region, year, role, depreciation,
        spending / exp(price) * if(
            year = (SELECT min(year) FROM panel_year),
            (1 + long_run_growth) / (depreciation + long_run_growth), 1
        ) AS added
    FROM panel_category
    JOIN (
        SELECT item AS role, value AS depreciation FROM parameters.coefficient
        WHERE coefficient_set = 'published' AND name = 'durable_depreciation' AND region IS NULL
    ) USING (role)
    CROSS JOIN parameters.coefficient_assumption
)
SELECT
    region, now.year, if(role = 'vehicles', 'fuel', 'electricity') AS role,
    log_of(sum(past.added * (1 - past.depreciation) ** (now.year - past.year))) AS stock
FROM purchases AS now
JOIN purchases AS past USING (region, role)
WHERE past.year <= now.year
GROUP BY ALL
UNION ALL
SELECT region, year, 'heating', log_of(output_volume)
FROM source.socio_economic
WHERE industry = 'L68';

-- Energy per unit of that stock. It is in terajoules, since the national tables cannot tell
-- spending on electricity from spending on gas.
CREATE OR REPLACE TEMP TABLE panel_energy AS
WITH used AS (
    SELECT region, year, household_category AS category, sum(terajoules) AS terajoules
    FROM source.energy
    JOIN accounts.carrier USING (carrier)
    WHERE "user" = 'households'
    GROUP BY ALL
)
SELECT
    region, year, role,
    price - deflator AS relative_price,
    log_of(terajoules) - stock AS intensity
FROM used
JOIN panel_category USING (region, year, category)
JOIN panel_deflator USING (region, year)
JOIN panel_stock USING (region, year, role);
