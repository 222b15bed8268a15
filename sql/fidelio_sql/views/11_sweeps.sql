CREATE OR REPLACE VIEW results.sweep_member AS
SELECT
    sweep.sweep_id, sweep.name AS sweep, member,
    CASE
        WHEN run_id IS NOT NULL THEN 'solved'
        WHEN failure IS NOT NULL THEN 'failed'
        ELSE 'pending'
    END AS status,
    run_id,
    CASE WHEN run_id IS NULL THEN failure END AS failure
FROM store.sweep AS sweep
JOIN store.sweep_member AS planned USING (sweep_id)
LEFT JOIN store.live_run AS run ON run.token = planned.token;

CREATE OR REPLACE VIEW results.sweeps AS
SELECT
    sweep_id, name AS sweep, version, version = max(version) OVER (PARTITION BY name) AS is_latest,
    model, description, scenario_text, last_year, members, solved, failed,
    members - solved AS missing, created_at,
    (SELECT bool_or(invented) FROM accounts.world) AS invented
FROM store.sweep
JOIN (
    SELECT
        sweep_id, count(*)::INTEGER AS members, count(run_id)::INTEGER AS solved,
        count(failure)::INTEGER AS failed
    FROM results.sweep_member
    GROUP BY sweep_id
) AS counts USING (sweep_id)
ORDER BY created_at;

CREATE OR REPLACE VIEW results.sweep_parameter AS
SELECT sweep_id, name AS sweep, member, parameter, value
FROM store.sweep
JOIN store.sweep_parameter USING (sweep_id);

CREATE OR REPLACE VIEW results.sweep_deviation AS
SELECT
    sweep_id, sweep, member, run_id, year, region, is_group, variable,
    CASE kind WHEN 'level' THEN percent WHEN 'rate' THEN points ELSE difference END AS effect,
    CASE kind WHEN 'level' THEN 'percent' WHEN 'rate' THEN 'points' ELSE unit END AS effect_unit,
    invented
FROM results.sweep_member
JOIN history.deviation USING (run_id);

CREATE OR REPLACE VIEW results.sweep_percentile AS
SELECT
    sweep_id, effects.sweep, year, region, is_group, variable, effect_unit,
    count(effect)::INTEGER AS members,
    (any_value(sweeps.members) - count(effect))::INTEGER AS missing,
    min(effect) AS minimum,
    quantile_cont(effect, 0.05) AS p05,
    quantile_cont(effect, 0.25) AS p25,
    quantile_cont(effect, 0.5) AS p50,
    quantile_cont(effect, 0.75) AS p75,
    quantile_cont(effect, 0.95) AS p95,
    max(effect) AS maximum,
    effects.invented
FROM results.sweep_deviation AS effects
JOIN results.sweeps AS sweeps USING (sweep_id)
GROUP BY sweep_id, effects.sweep, year, region, is_group, variable, effect_unit, effects.invented;

-- Spearman's correlation, with average ranks for ties. Effects are rounded first, so that the
-- solver's last digits are not taken for an influence.
CREATE OR REPLACE VIEW results.sweep_influence AS
WITH ranked AS (
    SELECT
        sweep_id, sweep, year, region, variable, parameter,
        rank() OVER (PARTITION BY sweep_id, sweep, year, region, variable, parameter ORDER BY value)
        - rank() OVER (
            PARTITION BY sweep_id, sweep, year, region, variable, parameter ORDER BY value DESC
        ) AS value_rank,
        rank() OVER (PARTITION BY sweep_id, sweep, year, region, variable, parameter ORDER BY size)
        - rank() OVER (
            PARTITION BY sweep_id, sweep, year, region, variable, parameter ORDER BY size DESC
        ) AS effect_rank
    FROM (SELECT *, round(effect, 5) AS size FROM results.sweep_deviation) AS effects
    JOIN store.sweep_parameter USING (sweep_id, member)
    WHERE effect IS NOT NULL
)
SELECT
    sweep_id, sweep, year, region, variable, parameter,
    corr(effect_rank, value_rank) AS correlation,
    rank() OVER (
        PARTITION BY sweep_id, sweep, year, region, variable
        ORDER BY abs(corr(effect_rank, value_rank)) DESC
    )::INTEGER AS rank
FROM ranked
GROUP BY sweep_id, sweep, year, region, variable, parameter
HAVING var_pop(effect_rank) > 0 AND var_pop(value_rank) > 0;
