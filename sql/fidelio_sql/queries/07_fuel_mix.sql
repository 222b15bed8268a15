-- How does the EU's mix of fuels differ between scenarios in 2030?
SELECT
    scenario, model, fuel, sum(terajoules) AS terajoules,
    100 * sum(terajoules) / sum(sum(terajoules)) OVER (PARTITION BY scenario, model) AS percent
FROM results.energy
JOIN results.dim_carrier USING (carrier)
JOIN results.dim_region_group USING (region)
WHERE year = 2030 AND region_group = 'EU'
GROUP BY scenario, model, fuel
ORDER BY scenario, model, fuel;
