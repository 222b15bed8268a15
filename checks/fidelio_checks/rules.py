"""A check is a rule that every row of a subject, a table or a query, must meet."""

import sys
from dataclasses import dataclass
from functools import cached_property

from duckdb import BinderException, CatalogException, DuckDBPyConnection

from fidelio_checks.outcome import Finding
from fidelio_sql import identifier

# Bounds are always finite, since DuckDB and Great Expectations both pass infinity otherwise.
LARGEST = sys.float_info.max
CELLS_KEPT = 10
# What DuckDB raises for a table or a column that has been dropped or renamed.
MISSING = (BinderException, CatalogException)


@dataclass(frozen=True, kw_only=True)
class Rule:
    """`shown` are the SQL expressions that explain a failing row, by label."""

    name: str
    description: str
    severity: str = "error"
    shown: tuple[tuple[str, str], ...] = ()

    def failing(self, subject: "Subject") -> str:
        """SQL that is true for a row that breaks the rule."""
        raise NotImplementedError

    def worst_first(self) -> str:
        return "NULL::DOUBLE"


@dataclass(frozen=True, kw_only=True)
class Between(Rule):
    """The SQL expression `value` is a number within the bounds, or NULL if `optional`."""

    value: str
    minimum: float = -LARGEST
    maximum: float = LARGEST
    optional: bool = False

    @cached_property
    def measure(self) -> str:
        """The value, with infinity for what is not a number: pandas takes NaN for missing."""
        value = f"({self.value})::DOUBLE"
        measure = f"if(isnan({value}), 'inf'::DOUBLE, {value})"
        return measure if self.optional else f"coalesce({measure}, 'inf'::DOUBLE)"

    def failing(self, subject: "Subject") -> str:
        bounds = f"'{self.minimum!r}'::DOUBLE AND '{self.maximum!r}'::DOUBLE"
        outside = f"({self.value})::DOUBLE NOT BETWEEN {bounds}"
        return f"coalesce({outside}, {not self.optional})"

    def worst_first(self) -> str:
        return (
            f"greatest({self.minimum!r} - {self.measure}, {self.measure} - {self.maximum!r}) DESC"
        )


@dataclass(frozen=True, kw_only=True)
class Known(Rule):
    """The column holds only what the query `labels` lists."""

    column: str
    labels: str

    def failing(self, subject: "Subject") -> str:
        return f"coalesce({identifier(self.column)} NOT IN ({self.labels}), true)"


@dataclass(frozen=True, kw_only=True)
class Unique(Rule):
    """No two rows have the same keys."""

    def failing(self, subject: "Subject") -> str:
        return f"count(*) OVER (PARTITION BY {subject.key_list}) > 1"


@dataclass(frozen=True)
class Subject:
    suite: str
    name: str
    query: str
    keys: tuple[str, ...]
    rules: tuple[Rule, ...]

    @property
    def key_list(self) -> str:
        return ", ".join(map(identifier, self.keys))

    def finding(self, connection: DuckDBPyConnection, rule: Rule, failures: int) -> Finding:
        cells = self._cells(connection, rule) if failures else ()
        name = f"{self.name}.{rule.name}"
        return Finding(self.suite, name, rule.severity, rule.description, failures, cells)

    def unreadable(self, error: Exception) -> Finding:
        description = "Its tables and columns are in place."
        cells = (str(error).splitlines()[0],)
        return Finding(self.suite, f"{self.name}.readable", "error", description, 1, cells)

    def _cells(self, connection: DuckDBPyConnection, rule: Rule) -> tuple[str, ...]:
        columns = ", ".join([self.key_list, *(expression for _, expression in rule.shown)])
        rows = connection.execute(
            f"SELECT {columns} FROM (SELECT *, {rule.failing(self)} AS fails FROM ({self.query})) "
            f"WHERE fails ORDER BY {rule.worst_first()}, {self.key_list} LIMIT {CELLS_KEPT}"
        ).fetchall()
        labels = [*self.keys, *(label for label, _ in rule.shown)]
        cells = (
            ", ".join(f"{label} {_text(cell)}" for label, cell in zip(labels, row, strict=True))
            for row in rows
        )
        return tuple(dict.fromkeys(cells))


def _text(cell: object) -> str:
    if cell is None:
        return "NULL"
    return f"{cell:.12g}" if isinstance(cell, float) else str(cell)
