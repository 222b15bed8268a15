-- What do the EU's households spend on in 2030, and at what prices (base year = 1)?
SELECT
    scenario, model, label.name AS category,
    100 * sum(spending) / sum(sum(spending)) OVER (PARTITION BY scenario, model) AS percent,
    sum(spending) / sum(spending_real) AS price
FROM results.consumption
JOIN results.dim_category AS label USING (category)
JOIN results.dim_region_group USING (region)
WHERE year = 2030 AND region_group = 'EU'
GROUP BY scenario, model, label.name
ORDER BY scenario, model, percent DESC;
