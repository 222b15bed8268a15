-- How much of the EU's cut in CO2 reappears in the other modelled regions (kilotonnes)?
SELECT
    scenario, model, year, inside.difference AS change_in_eu,
    everywhere.difference - inside.difference AS change_elsewhere,
    100 * (1 - everywhere.difference / inside.difference) AS leakage_percent
FROM results.deviation AS inside
JOIN results.deviation AS everywhere USING (run_id, scenario, model, year, variable)
WHERE variable = 'co2' AND inside.region = 'EU' AND everywhere.region = 'ALL'
    AND inside.percent < -0.01
ORDER BY scenario, model, year;
