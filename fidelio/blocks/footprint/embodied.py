"""Consumption-based emissions: what final demand causes, wherever it is emitted."""

from typing import ClassVar

import numpy as np
from scipy.sparse.linalg import LinearOperator, gmres

from fidelio.block import Block, Values, Year
from fidelio.economy import Array
from fidelio.errors import SolveError
from fidelio.mathematics import ratio, vector_times
from fidelio.registry import KILOTONNES, Variable

TOLERANCE = 1e-10


class SupplyChains:
    """A solved year as a world input-output table, in which all users share import origins.

    An intensity is emissions per million euros: of a domestic product at basic prices, or of an
    import CIF. Both are by region and product.
    """

    def __init__(self, now: Year, base: Values, industries: slice, exports: int) -> None:
        use, product = now.product_use, now.product
        self.now, self.market_share = now, base.market_share
        self.industries, self.exports = industries, exports
        self.domestic, self.imported = use.domestic + use.margins_received, use.imports
        self.per_output = ratio(np.ones(1), now.industry.output)
        self.per_export = ratio(np.ones(1), product.exports)
        self.transport = now.trade.transport.sum(axis=1)
        self.per_import = ratio(np.ones(1), now.trade.imports.sum(axis=1) + self.transport)
        carriers = product.international_transport
        self.carrier_mix = ratio(carriers, carriers.sum(axis=1, keepdims=True))

    def by_user(self, domestic: Array, imported: Array) -> Array:
        return vector_times(domestic, self.domestic) + vector_times(imported, self.imported)

    def at_home(self, domestic: Array, imported: Array) -> Array:
        """What domestic final demand embodies."""
        by_user = self.by_user(domestic, imported)
        return by_user[:, self.industries.stop :].sum(axis=1) - by_user[:, self.exports]

    def by_product(self, user: int, domestic: Array, imported: Array) -> Array:
        """What a user's purchases of each product embody, with their margins."""
        use = self.now.product_use
        received = use.margins_received[..., user]
        margins = ratio(np.vecdot(received, domestic), received.sum(axis=1))
        direct = use.domestic[..., user] * domestic + use.imports[..., user] * imported
        return direct + use.margins_paid[..., user] * margins[:, None]

    def by_export(self, domestic: Array, imported: Array) -> Array:
        """The intensity of exports, per unit of the world's currency."""
        embodied = self.by_product(self.exports, domestic, imported)
        return embodied * self.per_export / self.now.macro.exchange_rate[:, None]

    def passed_on(self, domestic: Array, imported: Array, direct: Array, rest: Array) -> Array:
        """Both intensities, one step down the chain."""
        by_industry = (
            direct + self.by_user(domestic, imported)[:, self.industries]
        ) * self.per_output
        offered = np.concatenate([self.by_export(domestic, imported), rest[None]])
        shipped = np.einsum("rwg,wg->rg", self.now.trade.imports, offered)
        shipped *= self.now.macro.exchange_rate[:, None]
        carried = self.transport * np.vecdot(self.carrier_mix, imported)[:, None]
        return np.stack(
            [vector_times(by_industry, self.market_share), (shipped + carried) * self.per_import]
        )

    def intensities(self, direct: Array, rest: Array, guess: Array | None = None) -> Array:
        """Solve for both, given industries' emissions and the rest of the world's intensity."""
        shape = (2, *self.per_export.shape)
        nothing = np.zeros(shape[1:])
        source = self.passed_on(nothing, nothing, direct, rest).ravel()
        no_direct, no_rest = np.zeros_like(direct), np.zeros_like(rest)

        def not_passed_on(flat: Array) -> Array:
            domestic, imported = flat.reshape(shape)
            return flat - self.passed_on(domestic, imported, no_direct, no_rest).ravel()

        solution, failed = gmres(
            LinearOperator((source.size, source.size), not_passed_on, dtype=float),
            source,
            None if guess is None else guess.ravel(),
            rtol=TOLERANCE,
            restart=60,
            maxiter=20,
        )
        if failed:
            raise SolveError("Emissions could not be traced through the supply chains.")
        return solution.reshape(shape)


class Footprint(Block):
    """Traces CO2 from industries to the final demand of each region."""

    variables: ClassVar[tuple[Variable, ...]] = (
        Variable(
            "macro",
            "co2_footprint",
            KILOTONNES,
            "Consumption-based CO2: households' own, and that embodied in domestic final demand.",
        ),
        Variable("macro", "co2_imported", KILOTONNES, "CO2 embodied in imports."),
        Variable("macro", "co2_exported", KILOTONNES, "CO2 embodied in exports."),
    )

    def prepare(self, now: Year, last: Year) -> None:
        now.macro.embodied_carbon_revenue = np.zeros_like(self.base.gdp)

    def trace(self, now: Year, last: Year, name: str, direct: Array) -> tuple[SupplyChains, Array]:
        """The year's supply chains, and the intensities of these emissions in them.

        The rest of the world has no table. Its exports embody what the regions' exports of the
        same product did at home in the base year, moving with the regions' average trend.
        """
        chains = SupplyChains(now, self.base, self.industries, self.user("exports"))
        if now.index == 0:
            own = chains.by_export(*chains.intensities(direct, np.zeros_like(self.base.is_energy)))
            exports = now.product.exports
            rest, guess = ratio((own * exports).sum(axis=0), exports.sum(axis=0)), None
        else:
            rest, guess = last.state[name]
        trend = self.base.world_intensity_trend[now.index]
        intensities = chains.intensities(direct, rest * trend / now.product.world_price[0], guess)
        now.state[name] = rest, intensities
        return chains, intensities

    def report(self, now: Year, last: Year) -> None:
        chains, (domestic, imported) = self.trace(now, last, "co2_intensity", now.industry.co2)
        macro = now.macro
        macro.co2_exported = chains.by_user(domestic, imported)[:, chains.exports]
        macro.co2_imported = np.vecdot(imported, now.product.imports)
        macro.co2_footprint = chains.at_home(domestic, imported) + macro.household_co2
