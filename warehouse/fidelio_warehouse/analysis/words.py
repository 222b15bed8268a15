"""A scenario's policy in plain sentences."""

from collections.abc import Callable, Sequence

from fidelio.models import INSTRUMENTS, MODELS, VARIABLES
from fidelio.policy import Operation, Path
from fidelio.registry import FRACTION, INDEX, REAL
from fidelio.scenario import Scenario
from fidelio.scenario.entries import CoefficientEntry, Entry, RecycleEntry, ShockEntry, TargetEntry
from fidelio.scenario.names import listed
from fidelio.scenario.scenario import PUBLISHED
from fidelio.scenario.selectors import ALL, Selection, split_exclusions
from fidelio_warehouse.analysis.labels import Labels

MOST_CODES = 6
MOST_POINTS = 4
# Each selector's axis, and the words that bring it in; others are brought in by "for".
_SELECTORS = {
    "regions": ("region", "in"),
    "partners": ("partner", "on imports from"),
    "products": ("product", "on"),
    "industries": ("industry", "for"),
    "users": ("user", "for"),
    "categories": ("category", "for"),
    "skills": ("skill", "for"),
    "quintiles": ("quintile", "for"),
}
_SPELLINGS = {"gdp": "GDP", "co2": "CO2", "ch4": "CH4", "n2o": "N2O", "ghg": "greenhouse gases"}


def title(name: str, capital: bool = True) -> str:
    """A name of the registry as a heading: "Real GDP" for gdp_real."""
    text = _phrase(name)
    return text[0].upper() + text[1:] if capital else text


def policy_in_words(scenario: Scenario, labels: Labels) -> list[str]:
    """A sentence for each shock, target and setting. They hold users' text: escape them."""
    entries: list[Entry] = [*scenario.shocks, *scenario.targets, *scenario.coefficient_changes]
    sentences = [
        *(_shock(entry, labels) + _yields(entry, entries) for entry in scenario.shocks),
        *(_recycling(entry, labels) for entry in scenario.recycling),
        *(_target(entry, labels) + _yields(entry, entries) for entry in scenario.targets),
        *(
            _change(entry, labels) + _yields(entry, entries)
            for entry in scenario.coefficient_changes
        ),
        *(
            f"The {_phrase(slot)} block is '{block}'"
            for slot, block in scenario.blocks.items()
            if block != MODELS[scenario.model].get(slot)
        ),
    ]
    if scenario.armington:
        sentences.append(f"Trade follows the Armington elasticities '{scenario.armington}'")
    if scenario.coefficients != PUBLISHED:
        sentences.append(f"The coefficients are the set '{scenario.coefficients}'")
    if scenario.baseline_name:
        sentences.append(f"The baseline is the scenario '{scenario.baseline_name}'")
    return [f"{sentence}." for sentence in sentences]


def _shock(entry: ShockEntry, labels: Labels) -> str:
    instrument = INSTRUMENTS[entry.instrument]
    unit = "GDP" if entry.share_of_gdp else instrument.unit
    path = _path(entry.path, lambda value: _amount(value, entry.operation, unit))
    into = (
        f", with the difference going to {labels.name(instrument.swaps or '', entry.into)}"
        if entry.into
        else ""
    )
    return f"{title(entry.instrument)}{_where(entry.selection, labels)}: {path}{into}"


def _target(entry: TargetEntry, labels: Labels) -> str:
    unit = VARIABLES["macro"][entry.variable].unit
    if entry.path is None:
        path = "its baseline value" + (f" from {entry.start}" if entry.start else "")
    else:
        path = _path(
            entry.path, lambda value: _amount(value, entry.operation, unit, "the baseline")
        )
    regions = {key: codes for key, codes in entry.selection.items() if key == "regions"}
    others = {key: codes for key, codes in entry.selection.items() if key != "regions"}
    together = ", taken together," if entry.together else ""
    limit = "no more than " if entry.at_most else ""
    return (
        f"{title(entry.variable)}{_where(regions, labels)}{together} is held at {limit}"
        f"{path}, by adjusting the {_phrase(entry.instrument)}{_where(others, labels)}"
    )


def _recycling(entry: RecycleEntry, labels: Labels) -> str:
    uses = [f"{100 * share:g}% through {_phrase(name)}" for name, share in entry.shares.items()]
    kept = 1 - sum(entry.shares.values())
    rest = f"; the government keeps {100 * kept:g}%" if round(kept, 6) else ""
    where = _where(entry.selection, labels)
    return f"Carbon, tariff and border revenue is returned{where}: {listed(uses)}{rest}"


def _change(entry: CoefficientEntry, labels: Labels) -> str:
    verb = {"set": "set to", "add": "changed by", "multiply": "multiplied by"}[entry.operation]
    where = _where(entry.selection, labels)
    return (
        f"The coefficient {entry.instrument}{where} is {verb} {entry.value:g}, in the baseline too"
    )


def _yields(entry: Entry, entries: Sequence[Entry]) -> str:
    def subjects(one: Entry) -> set[str]:
        return {one.instrument, getattr(one, "variable", one.instrument)}

    younger = (other for other in entries if other.inherited < entry.inherited)
    replaced = any(
        type(other) is type(entry) and subjects(other) & subjects(entry) for other in younger
    )
    return ", except where replaced below" if replaced else ""


def _where(selection: Selection, labels: Labels) -> str:
    parts = []
    for selector, codes in selection.items():
        axis, preposition = _SELECTORS.get(selector, (selector, "for"))

        def spell(codes: Sequence[str], axis: str = axis, selector: str = selector) -> str:
            if len(codes) > MOST_CODES:
                return f"{len(codes)} {selector}"
            return listed(
                f"all {selector}" if code.lower() == ALL else labels.name(axis, code)
                for code in codes
            )

        taken, left_out = split_exclusions(codes)
        exception = f" except {spell(left_out)}" if left_out else ""
        parts.append(f" {preposition} {spell(taken or [ALL])}{exception}")
    return ",".join(parts)


def _path(path: Path, amount: Callable[[float], str]) -> str:
    years = sorted(path)
    if len(years) == 1:
        return f"{amount(path[years[0]])} from {years[0]}"
    end = f"{amount(path[years[-1]])} from {years[-1]}"
    if len(years) > MOST_POINTS:
        return (
            f"{amount(path[years[0]])} in {years[0]}, along a path of {len(years)} points to {end}"
        )
    return f"{', '.join(f'{amount(path[year])} in {year}' for year in years[:-1])}, moving to {end}"


def _amount(value: float, operation: Operation, unit: str, against: str = "baseline") -> str:
    if operation == "set":
        return _quantity(value, unit, "%")
    change = value - 1 if operation == "multiply" else value
    if change == 0:
        return "the baseline's value"
    size = (
        f"{100 * abs(change):,g}%"
        if operation == "multiply"
        else _quantity(abs(change), unit, " percentage points")
    )
    return f"{size} {'above' if change > 0 else 'below'} {against}"


def _quantity(value: float, unit: str, fraction: str) -> str:
    if unit == "GDP":
        return f"{100 * value:,g}% of GDP"
    if unit == FRACTION:
        return f"{100 * value:,g}{fraction}"
    number = f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:,g}"
    shorter = {INDEX: "(base year = 1)", REAL: "million base-year euros"}
    return f"{number} {shorter.get(unit, unit)}"


def _phrase(name: str) -> str:
    words = [_SPELLINGS.get(word, word) for word in name.split("_")]
    return " ".join(["real", *words[:-1]] if words[-1] == "real" else words)
