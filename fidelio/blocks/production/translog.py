"""Translog production in five factors (FIDELIO 2, eq. 35-41 and 45).

Arrays by factor have it last, in the order of the axis `factor`.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from fidelio.block import Block, Year
from fidelio.blocks.markets.markets import purchasers_price
from fidelio.economy import Array
from fidelio.mathematics import ratio, sum_over_products
from fidelio.registry import FIXED_AXES, FRACTION, INDEX, MONEY, Coefficient, Variable
from fidelio.translog import Translog, outer

ENERGY, IMPORTED, DOMESTIC = map(
    FIXED_AXES["factor"].index, ("energy", "imported_materials", "domestic_materials")
)

VARIABLES = (
    Variable("industry", "imported_material_cost", MONEY, "Spending on imported inputs other than "
             "energy, at purchasers' prices.", "p_m x_m", "FIDELIO 2: 45"),
    Variable("industry", "imported_material_share", FRACTION, "Imported materials as a share of "
             "output.", "s_m", "FIDELIO 2: 39", "rate", "output",
             "imported_material_cost / nullif(output, 0)"),
    Variable("industry", "imported_material_price", INDEX, "The price of imported materials.",
             "p_m", "DYNK: 38", weight="imported_material_cost"),
    Variable("industry", "domestic_material_price", INDEX, "The price of domestic materials.",
             "p_d", "DYNK: 38", weight="material_cost"),
)  # fmt: skip

ELASTICITIES = tuple(
    Coefficient(f"{name}_elasticity", f"The elasticity of {label} per unit of output to the price "
                "of a factor. That to the price of domestic materials is minus their sum.",
                ("industry", "priced_factor"), symbol="epsilon_ij", equation="FIDELIO 2: 41")
    for name, label in (("capital", "capital"), ("labour", "labour"), ("energy", "energy"),
                        ("import", "imported materials"))
)  # fmt: skip

LIMIT = Coefficient(
    "substitution_limit", "The largest elasticity of substitution among the five factors; it "
    "binds where a region's shares are far from those of the estimates.", ("industry",), minimum=0
)  # fmt: skip


def slutsky_matrix(shares: Array, elasticities: Array) -> Array:
    """Shares times elasticities for five factors, from the elasticities among the first four.

    At a region's own shares, the two cross elasticities of a pair ask for different entries. The
    entry taken misses them least, by squares. Domestic materials follow from homogeneity.
    """
    priced = shares[..., :-1]
    mine, other = priced[..., :, None], priced[..., None, :]
    asked = elasticities * other
    symmetric = ratio(outer(priced, priced) * (asked + asked.mT), mine**2 + other**2)
    count = priced.shape[-1]
    completion = np.vstack([np.eye(count), -np.ones(count)])
    return completion @ symmetric @ completion.T


@dataclass(frozen=True)
class Technology:
    """What a unit of output takes in a year, at base-year prices.

    `imported` and `domestic` are by region, product and industry, without the energy products.
    `factors` are their sums beside capital, labour and energy, before `trend` scales all five.
    """

    coefficients: Array
    trend: Array
    imported: Array
    domestic: Array
    bought: NDArray[np.bool_]
    factors: Array
    function: Translog


class TranslogProduction(Block):
    """Capital, labour, energy, imported and domestic materials substitute for one another."""

    variables: ClassVar[tuple[Variable, ...]] = VARIABLES
    coefficients: ClassVar[tuple[Coefficient, ...]] = (*ELASTICITIES, LIMIT)

    def calibrate(self) -> None:
        base = self.base
        self.elasticities = np.stack(
            [self.economy.coefficients[elasticity.name] for elasticity in ELASTICITIES], axis=-2
        )
        self.total = (
            base.capital_share + base.labour_share + base.energy_share + base.material_share
        )
        self.basic_rate = np.ascontiguousarray(base.basic_rate[..., self.industries])
        self.no_trend = np.ones((*base.output.shape, len(self.economy.axes["factor"])))
        self.latest: Technology | None = None

    def trend(self, now: Year) -> Array:
        """Each factor per unit of output at base-year prices, against the base year."""
        return self.no_trend

    def productivity(self, now: Year) -> Array:
        policy = now.policy
        materials = policy.material_productivity
        own = [policy.capital_productivity, policy.labour_productivity, policy.energy_productivity]
        return np.stack([*own, materials, materials], axis=-1)

    def split(self, coefficients: Array) -> tuple[Array, Array, Array]:
        """Imported and domestic materials by product, and the five factors, per unit of output."""
        base = self.base
        materials = coefficients * (1 - base.is_energy[:, None])
        imported = materials * base.import_share[..., self.industries]
        domestic = materials - imported
        own = [base.capital_share, base.labour_share, base.is_energy @ coefficients]
        factors = np.stack([*own, imported.sum(axis=1), domestic.sum(axis=1)], axis=-1)
        return imported, domestic, factors

    def technology(self, now: Year) -> Technology:
        """Calibrated anew when the input coefficients or the trend move the shares."""
        latest = self.latest
        coefficients, trend = now.policy.input_coefficient, self.trend(now)
        if latest and latest.coefficients is coefficients and latest.trend is trend:
            return latest
        imported, domestic, factors = self.split(coefficients)
        shares = ratio(factors * trend, np.vecdot(factors, trend)[..., None])
        function = Translog(
            shares,
            slutsky_matrix(shares, self.elasticities),
            self.coefficient.substitution_limit[..., None],
        )
        self.latest = Technology(
            coefficients, trend, imported, domestic, imported + domestic > 0, factors, function
        )
        return self.latest

    def cost(self, now: Year, last: Year) -> None:
        industry, technology = now.industry, self.technology(now)
        self.price_materials(now, technology)
        # The energy block's price holds any change of coefficients; here that is in the shares.
        content = ratio(technology.factors[..., ENERGY], self.base.energy_share, 1)
        prices = np.stack(
            [
                industry.capital_price,
                industry.labour_price,
                industry.energy_price / content,
                industry.imported_material_price,
                industry.domestic_material_price,
            ],
            axis=-1,
        )
        log_cost, change = technology.function.share_change(np.log(prices / self.productivity(now)))
        cost = np.exp(log_cost)
        level = ratio(np.vecdot(technology.factors, technology.trend), self.total, 1)
        industry.unit_cost = cost * level
        volumes = (
            (industry.activity * cost)[..., None] * change * technology.trend / prices
        )  # eq. 33
        capital, labour, energy, imported, domestic = np.moveaxis(volumes, -1, 0)
        industry.capital_volume, industry.labour_volume = capital, labour
        industry.energy_volume = energy
        self.buy_materials(now, technology, imported, domestic)

        real = (technology.factors * volumes)[..., IMPORTED:]
        spent = real * prices[..., IMPORTED:]
        industry.material_volume = ratio(real.sum(axis=-1), self.base.material_share)
        industry.material_price = ratio(spent.sum(axis=-1), real.sum(axis=-1), 1)
        industry.imported_material_cost = self.base.output * spent[..., 0]

    def price_materials(self, now: Year, technology: Technology) -> None:
        """Each bundle is a fixed mix of products, with their margins and taxes (DYNK, eq. 38)."""
        margins = now.product_use.margin_cost[..., self.industries]
        tax_rate = now.policy.product_tax_rate[..., self.industries]

        def bundle(mix: Array, price: Array, size: Array) -> Array:
            paid = purchasers_price(self.basic_rate * price[..., None], margins, tax_rate)
            return ratio(sum_over_products(mix, paid), size, 1)

        now.industry.imported_material_price = bundle(
            technology.imported, now.product.import_price, technology.factors[..., IMPORTED]
        )
        now.industry.domestic_material_price = bundle(
            technology.domestic, now.product.price, technology.factors[..., DOMESTIC]
        )

    def buy_materials(
        self, now: Year, technology: Technology, imported: Array, domestic: Array
    ) -> None:
        """Eq. 45. These purchases take their import share from here, not from the trade block."""
        use, users, output = now.product_use, self.industries, self.base.output
        from_abroad = technology.imported * (output * imported)[:, None, :]
        from_home = technology.domestic * (output * domestic)[:, None, :]
        quantity = use.quantity[..., users] = from_abroad + from_home
        from_abroad *= now.product.import_price[..., None]
        value = from_abroad + from_home * now.product.price[..., None]
        bought = technology.bought
        np.divide(from_abroad, value, out=use.imported_part[..., users], where=bought)
        np.divide(value * self.basic_rate, quantity, out=use.basic_cost[..., users], where=bought)
        price = purchasers_price(
            use.basic_cost[..., users],
            use.margin_cost[..., users],
            now.policy.product_tax_rate[..., users],
        )
        np.copyto(use.price[..., users], price, where=bought)
