-- What does each scenario do to GDP, jobs, prices and CO2 in the EU, every five years?
SELECT
    scenario, model, year,
    max(percent) FILTER (variable = 'gdp_real') AS gdp_percent,
    max(percent) FILTER (variable = 'employment') AS employment_percent,
    max(percent) FILTER (variable = 'consumer_price') AS price_percent,
    max(percent) FILTER (variable = 'co2') AS co2_percent
FROM results.deviation
WHERE region = 'EU' AND year % 5 = 0
    AND variable IN ('gdp_real', 'employment', 'consumer_price', 'co2')
GROUP BY scenario, model, year
ORDER BY scenario, model, year;
