"""Nested CES production (FIDELIO 3, eq. 6-24, 31 and 101-103).

The manual writes cost shares; these are the same equations for quantities. A `volume` is an
input's real use relative to the base year.
"""

import numpy as np

from fidelio.block import Block, Year
from fidelio.economy import Array, Positions
from fidelio.mathematics import ces_demand, ces_log_price, ratio, sum_over_products
from fidelio.registry import INDEX, Coefficient, Variable


def material_price(
    coefficients: Array, price: Array, energy: Positions, base_share: Array
) -> Array:
    """What the materials of a unit of output cost, against the base year (eq. 103)."""
    on_energy = sum_over_products(coefficients[:, energy], price[:, energy])
    return ratio(sum_over_products(coefficients, price) - on_energy, base_share, 1)


class NestedCes(Block):
    """Materials against a bundle of capital, labour and energy."""

    variables = (
        Variable(
            "industry",
            "capital_labour_energy_price",
            INDEX,
            "The price of the bundle of capital, labour and energy.",
            "P_KLE",
            "102",
            weight="output",
        ),
    )
    coefficients = (
        Coefficient(
            "material_substitution",
            "Substitution between materials and the bundle of capital, labour and energy.",
            ("industry",),
            minimum=0,
            symbol="sigma_KLE_M",
            equation="6-7",
        ),
        Coefficient(
            "factor_substitution",
            "Substitution among capital, labour and energy.",
            ("industry",),
            minimum=0,
            symbol="sigma_K_L_E",
            equation="8-10",
        ),
    )

    def calibrate(self) -> None:
        base = self.base
        factors = np.stack([base.capital_share, base.labour_share, base.energy_share])
        bundles = np.stack([factors.sum(axis=0), base.material_share])
        self.factor_shares = ratio(factors, bundles[0])  # eq. 18-20
        self.bundle_shares = ratio(bundles, bundles.sum(axis=0))  # eq. 16-17
        self.energy_products = np.flatnonzero(base.is_energy)

    def cost(self, now: Year, last: Year) -> None:
        industry, policy, use = now.industry, now.policy, now.product_use
        inner, outer = self.coefficient.factor_substitution, self.coefficient.material_substitution
        industry.material_price = material_price(
            policy.input_coefficient,
            use.price[..., self.industries],
            self.energy_products,
            self.base.material_share,
        )
        productivity = np.stack(
            [policy.capital_productivity, policy.labour_productivity, policy.energy_productivity]
        )
        prices = np.stack([industry.capital_price, industry.labour_price, industry.energy_price])
        log_factors = np.log(prices / productivity)
        log_bundle = ces_log_price(self.factor_shares, log_factors, inner)  # eq. 102
        log_bundles = np.stack(
            [log_bundle, np.log(industry.material_price / policy.material_productivity)]
        )
        log_cost = ces_log_price(self.bundle_shares, log_bundles, outer)  # eq. 101
        industry.unit_cost = np.exp(log_cost)
        industry.capital_labour_energy_price = np.exp(log_bundle)

        bundle, materials = industry.activity * ces_demand(log_bundles, log_cost, outer)  # eq. 6-7
        industry.capital_volume, industry.labour_volume, industry.energy_volume = (
            bundle * ces_demand(log_factors, log_bundle, inner) / productivity  # eq. 8-10
        )
        industry.material_volume = materials / policy.material_productivity
        # Eq. 31; the energy block then replaces the rows of the energy products.
        np.multiply(
            policy.input_coefficient,
            (self.base.output * industry.material_volume)[:, None, :],
            out=use.quantity[..., self.industries],
        )
