"""Writing scenario files in few words, and reading policies back as labels."""

import re
from pathlib import Path

from fidelio.models import INSTRUMENTS

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"


def shock(instrument="carbon_price", *lines):
    return "\n".join(["[[shock]]", f'instrument = "{instrument}"', *lines, ""])


def target(variable, instrument, *lines):
    head = ["[[target]]", f'variable = "{variable}"', f'instrument = "{instrument}"']
    return "\n".join([*head, *lines, ""])


def labels(economy, resolved):
    """The labels that a resolved shock reaches, by axis."""
    axes = INSTRUMENTS[resolved.instrument].axes
    return {
        axis: [economy.axes[axis][at] for at in positions]
        for axis, positions in zip(axes, resolved.cells, strict=True)
    }


# The sample's stand-ins for the countries that the documentation names.
STAND_INS = {"DEU": "XAL", "ESP": "XBR"}


def code_blocks(page, language):
    """The fenced blocks of a page of the documentation, moved to the sample world."""
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    for country, stand_in in STAND_INS.items():
        text = text.replace(country, stand_in)
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)
