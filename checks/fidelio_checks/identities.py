"""The checks in SQL alone, for the accounts before a solve and for its results afterwards."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from duckdb import DuckDBPyConnection

from fidelio_checks.outcome import Finding, Outcome
from fidelio_checks.rules import MISSING, Between, Rule, Subject, Unique
from fidelio_checks.subjects import Limits, data_subjects, read_suite
from fidelio_sql import identifier, literal

# These are seen through their totals, to which NaN and infinity carry over.
_LARGE_TABLES = ("product_use", "trade", "energy")


def check_accounts(connection: DuckDBPyConnection, *, limits: Limits | None = None) -> Outcome:
    """The checks of `check_data` that are errors, except those of the sources."""
    subjects = (
        replace(subject, rules=tuple(rule for rule in subject.rules if rule.severity == "error"))
        for subject in data_subjects(connection, limits, sources=False)
    )
    return evaluate(connection, subjects)


def check_results(connection: DuckDBPyConnection, tables: Mapping[str, str]) -> Outcome:
    """`tables` gives the SQL relation that holds each table of one run, with labels as keys.

    An identity is passed over where a table is absent, or a variable is NULL.
    """
    finite = [
        _finiteness(connection, table, relation)
        for table, relation in tables.items()
        if table not in _LARGE_TABLES
    ]
    return evaluate(connection, [*finite, *read_suite("results", tables)])


def evaluate(connection: DuckDBPyConnection, subjects: Iterable[Subject]) -> Outcome:
    """One query for each subject; failing cells are looked up only if there are any."""
    findings: list[Finding] = []
    for subject in subjects:
        if subject.rules:
            counts = ", ".join(_count(subject, rule) for rule in subject.rules)
            try:
                row = connection.execute(f"SELECT {counts} FROM ({subject.query})").fetchall()[0]
            except MISSING as error:
                findings.append(subject.unreadable(error))
                continue
            findings += [
                subject.finding(connection, rule, failures)
                for rule, failures in zip(subject.rules, row, strict=True)
            ]
    return Outcome(tuple(findings))


def _count(subject: Subject, rule: Rule) -> str:
    if isinstance(rule, Unique):
        return f"count(*) - count(DISTINCT hash({subject.key_list}))"
    return f"count(*) FILTER ({rule.failing(subject)})"


def _finiteness(connection: DuckDBPyConnection, table: str, relation: str) -> Subject:
    columns = connection.execute(f"DESCRIBE FROM {relation}").fetchall()
    keys = tuple(name for name, kind, *_ in columns if kind != "DOUBLE")
    names = ", ".join(
        f"CASE WHEN NOT isfinite({identifier(name)}) THEN {literal(name)} END"
        for name, *_ in columns
        if name not in keys
    )
    culprit = f"coalesce({names}, NULL)" if names else "NULL"
    rule = Between(
        name="finite",
        description="Every variable is a finite number.",
        shown=(("variable", culprit),),
        value=f"({culprit} IS NOT NULL)::INTEGER",
        maximum=0,
    )
    return Subject("results", table, f"FROM {relation}", keys, (rule,))
