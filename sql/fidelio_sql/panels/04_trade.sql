-- Imports against domestic supply, for intermediate and for domestic final use. The model applies
-- its exponent to purchasers' prices, where margins dilute a gap between basic prices, so the gap
-- is diluted here by the same share of basic in purchasers' values, averaged over the regions.
CREATE OR REPLACE TEMP TABLE panel_import AS
WITH users AS (
    SELECT industry AS "user", 'intermediate' AS use FROM accounts.industry
    UNION ALL
    SELECT final_user, 'final' FROM accounts.final_user
    WHERE final_user NOT IN ('inventories', 'exports')
), flows AS (
    SELECT region, year, product, use, sum(domestic) AS domestic, sum(imported) AS imported
    FROM panel_flow
    JOIN users USING ("user")
    GROUP BY ALL
), exposure AS (
    SELECT
        product, use,
        sum(domestic + imported) / nullif(sum(domestic + imported + margin_paid), 0) AS exposure
    FROM accounts.product_use
    JOIN users USING ("user")
    GROUP BY ALL
)
SELECT
    region, year, product, use,
    log_of(imported) - log_of(domestic) AS import_ratio,
    exposure * (import_price - domestic_price) AS price_gap
FROM flows
JOIN panel_price USING (region, year, product)
JOIN exposure USING (product, use)
-- Where one side is under a thousandth of the other, it is a residual of the tables' balancing.
WHERE abs(import_ratio) < ln(1000);
