-- Which countries gain and lose most real GDP in 2030?
SELECT
    scenario, model, name AS country, percent,
    rank() OVER (PARTITION BY run_id ORDER BY percent DESC) AS rank
FROM results.deviation AS deviation
JOIN results.dim_region USING (region)
WHERE variable = 'gdp_real' AND year = 2030 AND NOT deviation.is_group
ORDER BY scenario, model, rank;
