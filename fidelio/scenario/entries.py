"""The shocks, targets and recycling of a scenario, with names as written.

`inherited` counts the `extends` through which an entry came. Whether two entries meet depends on
the warehouse's groups, so a parent's entries are kept until the scenario is resolved.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from fidelio.policy import Operation, Path
from fidelio.scenario.paths import write_number, write_path
from fidelio.scenario.selectors import Selection

SHARE_OF_GDP = "share_of_gdp"
RECYCLE_PREFIX = "recycle_"
BASELINE = "baseline"


@dataclass(frozen=True, kw_only=True)
class Entry:
    instrument: str
    selection: Selection
    operation: Operation
    label: str | None = None
    inherited: int = 0
    place: str = field(default="", compare=False)

    def _table(self, **own: Any) -> dict[str, Any]:
        table = {"label": self.label, "instrument": self.instrument, **self.selection, **own}
        table["inherited"] = self.inherited or None
        return {key: value for key, value in table.items() if value is not None}


@dataclass(frozen=True, kw_only=True)
class ShockEntry(Entry):
    path: Path
    share_of_gdp: bool = False
    into: str | None = None

    def table(self) -> dict[str, Any]:
        unit = SHARE_OF_GDP if self.share_of_gdp else None
        return self._table(unit=unit, into=self.into, **{self.operation: write_path(self.path)})


@dataclass(frozen=True, kw_only=True)
class CoefficientEntry(Entry):
    value: float

    def table(self) -> dict[str, Any]:
        return self._table(**{self.operation: write_number(self.value)})


@dataclass(frozen=True, kw_only=True)
class TargetEntry(Entry):
    """Without a path, the variable keeps its baseline value from `start`."""

    variable: str
    path: Path | None
    start: int | None = None
    together: bool = False
    at_most: bool = False

    def table(self) -> dict[str, Any]:
        key = "value" if self.path is None or self.operation == "set" else self.operation
        return self._table(
            variable=self.variable,
            start=self.start,
            together=self.together or None,
            at_most=self.at_most or None,
            **{key: BASELINE if self.path is None else write_path(self.path)},
        )


@dataclass(frozen=True)
class RecycleEntry:
    shares: Mapping[str, float]
    selection: Selection
    place: str = field(default="", compare=False)

    def table(self) -> dict[str, Any]:
        return {**self.selection, **{name: float(share) for name, share in self.shares.items()}}
