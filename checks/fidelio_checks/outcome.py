"""What the checks found."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import polars as pl

_CHECKS_SHOWN = 8
_CELLS_SHOWN = 3


@dataclass(frozen=True)
class Finding:
    """One check: how many cells fail it, and the worst of them in words."""

    suite: str
    name: str
    severity: str
    description: str
    failures: int
    cells: tuple[str, ...]


@dataclass(frozen=True)
class Outcome:
    """A finding for every check that ran. Warnings do not stop a build or a run."""

    findings: tuple[Finding, ...]

    @property
    def errors(self) -> list[Finding]:
        return self._failed("error")

    @property
    def warnings(self) -> list[Finding]:
        return self._failed("warning")

    @property
    def passed(self) -> bool:
        return not self.errors

    def _failed(self, severity: str) -> list[Finding]:
        return [each for each in self.findings if each.failures and each.severity == severity]

    def message(self) -> str:
        """The errors, each with its worst cells."""
        lines = [f"{len(self.errors)} of {len(self.findings)} checks failed."]
        for finding in self.errors[:_CHECKS_SHOWN]:
            count = f"{finding.failures:,} {'cell' if finding.failures == 1 else 'cells'}"
            lines.append(f"{finding.name} ({count}): {finding.description}")
            lines += [f"    {cell}" for cell in finding.cells[:_CELLS_SHOWN]]
        if others := self.errors[_CHECKS_SHOWN:]:
            lines.append(f"Also: {', '.join(finding.name for finding in others)}.")
        return "\n".join(lines)

    def frame(self) -> "pl.DataFrame":
        import polars as pl

        schema = {
            "suite": pl.String,
            "name": pl.String,
            "severity": pl.String,
            "passed": pl.Boolean,
            "failures": pl.Int64,
            "description": pl.String,
            "examples": pl.String,
        }
        rows = [
            vars(each) | {"passed": not each.failures, "examples": "\n".join(each.cells)}
            for each in self.findings
        ]
        return pl.DataFrame(rows, schema=schema)
