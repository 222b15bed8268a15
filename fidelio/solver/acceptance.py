"""What a solved year must satisfy before it counts as a result."""

import numpy as np

from fidelio.block import Year
from fidelio.economy import Array, Economy
from fidelio.errors import SolveError
from fidelio.registry import TABLES, Variable
from fidelio.solver.instruments import describe_cell, describe_range, first_outside
from fidelio.solver.system import System

NEVER_NEGATIVE = {
    ("industry", "output"),
    ("industry", "employment"),
    ("consumption", "spending"),
    ("macro", "investment"),
    ("macro", "government_consumption"),
}
# Demand that no supplier meets, as a share of GDP, beyond what rounding explains.
UNMET_DEMAND = 1e-9
# How far the base year may solve from its accounts, given the rounding that their checks allow.
BASE_DRIFT = 1e-6


def check_values(economy: Economy, now: Year, variable: Variable, values: Array) -> None:
    signed = (variable.table, variable.name) not in NEVER_NEGATIVE
    # A sum is finite only if all its terms are, and is much quicker to test.
    if np.isfinite(values.sum()) and (signed or values.min() >= 0):
        return
    good = np.isfinite(values) & (signed | (values >= 0))
    cell = [int(at) for at in np.unravel_index(good.argmin(), values.shape)]
    raise SolveError(
        f"In {economy.years[now.index]}, {variable.table}.{variable.name} is "
        f"{values[tuple(cell)]:g} for {describe_cell(economy, TABLES[variable.table].axes, cell)}. "
        "The scenario takes the model beyond where its equations hold."
    )


def check_year(system: System, now: Year) -> None:
    """The base year is reproduced, freed instruments are in range, and demand has a supplier."""
    economy = system.equations.economy
    year = economy.years[now.index]
    if now.index == 0 and (drift := np.abs(system.equations.pack(now.guess))).max() > BASE_DRIFT:
        raise SolveError(
            f"The model does not reproduce {year}: {system.describe(int(drift.argmax()))} is off "
            f"by {drift.max():.2g}. The accounts are inconsistent; run `fidelio check`."
        )
    for control in system.controls:
        instrument = control.instrument
        # An instrument that ends on its limit does so only to within the solver's tolerance.
        values = np.round(getattr(now.policy, instrument.name), 4)
        if (cell := first_outside(values, instrument)) is not None:
            raise SolveError(
                f"In {year}, the target for {control.variable.name} cannot be reached: it needs "
                f"{instrument.name} at {values[cell]:g} for "
                f"{describe_cell(economy, instrument.axes, cell) or 'the world'}, and that must be "
                f"{describe_range(instrument)}."
            )

    parameters, product = economy.parameters, now.product
    unmet = np.abs(product.output) * ~parameters["market_share"].any(axis=1)
    unmet += np.abs(product.imports) * ~parameters["origin_share"].any(axis=1)
    unmet /= now.macro.gdp[:, None]
    if unmet.max() > UNMET_DEMAND:
        worst = [int(at) for at in np.unravel_index(unmet.argmax(), unmet.shape)]
        raise SolveError(
            f"In {year}, there is demand but no supplier for "
            f"{describe_cell(economy, ('region', 'product'), worst)}: the base year neither makes "
            "nor imports it."
        )
