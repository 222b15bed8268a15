-- What do carbon revenue, the budget balance and the debt come to in 2030, in per cent of GDP?
SELECT
    scenario, model, name AS country,
    100 * carbon_revenue / gdp AS carbon_revenue,
    100 * government_balance / gdp AS balance,
    100 * government_debt / gdp AS debt
FROM results.macro
JOIN results.dim_region USING (region)
WHERE year = 2030
ORDER BY scenario, model, position;
