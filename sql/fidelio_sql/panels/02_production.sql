-- Cost shares and prices of the five factors (FIDELIO 2, section 2.2.2). As in the model, labour is
-- the pay of employees and capital is the rest of value added. Product taxes are spread over all
-- inputs, and international margins over imports.
--
-- The price of capital is that of the country's investment goods: the user cost at a constant rate
-- of interest. Surplus per unit of capital would put the dependent variable on both sides.
CREATE OR REPLACE TEMP TABLE panel_production AS
WITH purchases AS (
    SELECT
        region, year, "user" AS industry,
        sum(if(is_energy, domestic, 0)) AS domestic_energy,
        sum(if(is_energy, imported, 0)) AS imported_energy,
        sum(if(is_energy, 0, domestic)) AS domestic_materials,
        sum(if(is_energy, 0, imported)) AS imported_materials
    FROM panel_flow
    JOIN accounts.product USING (product)
    GROUP BY ALL
), costs AS (
    SELECT
        p.*, t.output,
        1 + coalesce(international_margins / nullif(imported_energy + imported_materials, 0), 0)
            AS landed,
        1 + product_taxes / nullif(
            domestic_energy + domestic_materials + landed * (imported_energy + imported_materials),
            0
        ) AS taxed
    FROM purchases AS p
    JOIN source.input_output_total AS t
        ON t.region = p.region AND t.year = p.year AND t."user" = p.industry
    WHERE t.output > 0
), prices AS (
    SELECT
        region, year, "user",
        weighted_avg(price, weight) AS price,
        weighted_avg(if(is_energy, price, NULL), weight) AS energy_price,
        weighted_avg(if(NOT is_energy AND origin = 'imported', price, NULL), weight)
            AS imported_materials_price,
        weighted_avg(if(NOT is_energy AND origin = 'domestic', price, NULL), weight)
            AS domestic_materials_price
    FROM panel_weight
    JOIN panel_origin_price USING (region, product, origin)
    JOIN accounts.product USING (product)
    GROUP BY region, year, "user"
)
SELECT
    c.region, c.year, c.industry,
    s.compensation / s.output AS labour_share,
    taxed * (domestic_energy + landed * imported_energy) / c.output AS energy_share,
    taxed * landed * imported_materials / c.output AS imported_materials_share,
    taxed * domestic_materials / c.output AS domestic_materials_share,
    1 - labour_share - energy_share - imported_materials_share - domestic_materials_share
        AS capital_share,
    investment.price AS capital_price,
    log_of(s.compensation) - log_of(s.employee_hours) AS labour_price,
    p.energy_price, p.imported_materials_price, p.domestic_materials_price,
    log_of(s.output_price) AS output_price
FROM costs AS c
JOIN source.socio_economic AS s USING (region, year, industry)
JOIN prices AS p ON p.region = c.region AND p.year = c.year AND p."user" = c.industry
JOIN prices AS investment
    ON investment.region = c.region AND investment.year = c.year
    AND investment."user" = 'investment'
-- Costs of more than one and a half times output are a fault in the data of a tiny industry.
WHERE s.output > 0 AND capital_share > -0.5;
