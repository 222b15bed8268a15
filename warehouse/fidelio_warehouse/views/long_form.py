"""The macro variables as rows, for regions and groups: the views `series` and `deviation`.

Each row picks its variable with a CASE. Unlike UNPIVOT, that lets a filter on the variable or the
scenario act before anything is aggregated.
"""

from fidelio.models import VARIABLES
from fidelio.registry import TABLES
from fidelio_sql import identifier, literal
from fidelio_warehouse.files import Connection
from fidelio_warehouse.views.facts import RUN_COLUMNS, label_join, values

_KEYS = "run_id, scenario, version, model, year"
_ATTRIBUTES = "variable, unit, kind, invented"


def create_variable_table(connection: Connection) -> None:
    rows = [
        {
            "variable": variable.name,
            "description": variable.description,
            "unit": variable.unit,
            "kind": variable.kind,
            "weight": variable.weight,
            "position": position,
        }
        for position, variable in enumerate(VARIABLES["macro"].values())
    ]
    connection.execute(
        "CREATE OR REPLACE TABLE store.macro_variable AS SELECT unnest(?, recursive := true)",
        [rows],
    )


def series(runs: str) -> str:
    return f"""
        SELECT {_KEYS}, region, variable, value, unit, is_group, invented
        FROM ({_regions_and_groups(runs, {"value": "run_id"})})
        WHERE value IS NOT NULL"""


def deviation(runs: str) -> str:
    sides = {"value": "run_id", "baseline": "baseline_run_id"}
    return f"""
        SELECT {_KEYS}, region, variable, baseline, value, value - baseline AS difference,
            CASE kind WHEN 'level' THEN 100 * (value - baseline) / nullif(abs(baseline), 0)
            END AS percent,
            CASE kind WHEN 'rate' THEN 100 * (value - baseline) END AS points,
            unit, kind, is_group, invented
        FROM ({_regions_and_groups(runs, sides)})
        WHERE coalesce(value, baseline) IS NOT NULL"""


def _regions_and_groups(runs: str, sides: dict[str, str]) -> str:
    """`sides` names each column of values, and the column of the run that says whose they are."""
    aggregates = [
        # Where all weights are zero, as for a carbon price that nobody pays, the mean is plain.
        f"""CASE WHEN bool_or(is_averaged) THEN coalesce(
            sum("{side}" * {side}_weight)
                / nullif(sum(CASE WHEN "{side}" IS NOT NULL THEN {side}_weight END), 0),
            avg("{side}")
        ) ELSE sum("{side}") END"""
        for side in sides
    ]
    return f"""
        SELECT {_KEYS}, region, false AS is_group, {_ATTRIBUTES}, {", ".join(sides)}
        FROM ({_cells(runs, sides, weights=False)})
        UNION ALL
        SELECT {_KEYS}, region_group, true, {_ATTRIBUTES}, {", ".join(aggregates)}
        FROM ({_cells(runs, sides, weights=True)})
        JOIN results.dim_region_group USING (region)
        GROUP BY {_KEYS}, region_group, {_ATTRIBUTES}"""


def _cells(runs: str, sides: dict[str, str], weights: bool) -> str:
    macro, variables = values(TABLES["macro"]), VARIABLES["macro"]
    weight_names = sorted({variable.weight for variable in variables.values() if variable.weight})
    first, *others = (f"{side}_row" for side in sides)
    columns, joins = [], []
    for side, run_column in sides.items():
        row = f"{side}_row"
        picks = (f"WHEN {at} THEN {row}.{identifier(name)}" for at, name in enumerate(variables))
        columns.append(f'CASE listed.position {" ".join(picks)} END AS "{side}"')
        if weights:
            picks = (f"WHEN {literal(name)} THEN {row}.{identifier(name)}" for name in weight_names)
            columns.append(f"CASE listed.weight {' '.join(picks)} END AS {side}_weight")
        joins.append(f"JOIN {macro} AS {row} ON {row}.run_id = run.{run_column}")
        if row in others:
            joins.append(f"AND {row}.year = {first}.year AND {row}.region_id = {first}.region_id")
    return f"""
        SELECT {RUN_COLUMNS}, run.invented, {first}.year::INTEGER AS year,
            region_label.label AS region, listed.variable, listed.unit, listed.kind,
            listed.weight IS NOT NULL AS is_averaged, {", ".join(columns)}
        FROM {runs} AS run {" ".join(joins)} {label_join("region", first)}
        CROSS JOIN store.macro_variable AS listed"""
