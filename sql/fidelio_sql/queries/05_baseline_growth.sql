-- How fast do real GDP and CO2 grow in the baseline, in per cent a year?
SELECT
    model, name AS country, min(year) AS first_year, max(year) AS last_year,
    100 * (pow(arg_max(gdp_real, year) / arg_min(gdp_real, year), 1 / (max(year) - min(year))) - 1)
        AS gdp_growth,
    100 * (pow(arg_max(co2, year) / nullif(arg_min(co2, year), 0), 1 / (max(year) - min(year))) - 1)
        AS co2_growth
FROM results.macro
JOIN results.dim_region USING (region)
WHERE scenario = 'baseline'
GROUP BY model, name
ORDER BY model, gdp_growth DESC;
