-- Runs that have not been deleted. Members of a sweep have no version, and are never the latest.
CREATE OR REPLACE VIEW store.live_run AS
SELECT
    run.*,
    coalesce(version = max(version) OVER (PARTITION BY scenario, model), false) AS is_latest,
    world.invented
FROM store.run AS run
CROSS JOIN (SELECT coalesce(bool_or(invented), false) AS invented FROM accounts.world) AS world
WHERE deleted_at IS NULL;

CREATE OR REPLACE VIEW results.runs AS
SELECT
    run.run_id, scenario, version, model, is_latest, description, baseline_run_id, first_year,
    last_year, detail, coefficient_set, fingerprint, code_version, created_at,
    solver.evaluations, solver.residual, solver.seconds, warnings, sweep_id, scenario_text, invented
FROM store.live_run AS run
LEFT JOIN (
    SELECT
        run_id, sum(evaluations)::INTEGER AS evaluations, max(residual) AS residual,
        sum(seconds) AS seconds
    FROM store.solver_record
    GROUP BY run_id
) AS solver ON solver.run_id = run.run_id
ORDER BY run.run_id;

CREATE OR REPLACE VIEW results.solver_record AS
SELECT run_id, scenario, version, model, year, method, evaluations, residual, seconds
FROM store.live_run
JOIN store.solver_record USING (run_id);
