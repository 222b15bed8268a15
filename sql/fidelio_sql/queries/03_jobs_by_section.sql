-- In which sections of the EU's economy are jobs gained and lost in 2030 (thousands)?
-- Beyond the macro variables, a run meets its own baseline through results.runs and history.
SELECT
    run.scenario, run.model, section_name,
    sum(policy.employment - baseline.employment) AS jobs,
    100 * (sum(policy.employment) / nullif(sum(baseline.employment), 0) - 1) AS percent
FROM results.industry AS policy
JOIN results.runs AS run ON run.run_id = policy.run_id
JOIN history.industry AS baseline
    ON baseline.run_id = run.baseline_run_id AND baseline.year = policy.year
    AND baseline.region = policy.region AND baseline.industry = policy.industry
JOIN results.dim_industry AS label ON label.industry = policy.industry
JOIN results.dim_region_group AS member ON member.region = policy.region
WHERE policy.year = 2030 AND region_group = 'EU'
GROUP BY run.scenario, run.model, section_name
ORDER BY run.scenario, run.model, jobs;
