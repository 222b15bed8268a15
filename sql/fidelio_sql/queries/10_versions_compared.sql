-- How has each scenario's effect on real GDP in 2030 changed from one version to the next?
SELECT
    runs.scenario, runs.model, runs.version, fingerprint, code_version, percent,
    percent - lag(percent) OVER (PARTITION BY runs.scenario, runs.model ORDER BY runs.version)
        AS change_from_previous
FROM history.deviation
JOIN results.runs AS runs USING (run_id)
WHERE variable = 'gdp_real' AND region = 'ALL' AND year = 2030 AND sweep_id IS NULL
ORDER BY runs.scenario, runs.model, runs.version;
