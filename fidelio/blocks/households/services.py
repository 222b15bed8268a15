"""Energy services, transport and the user cost of vehicles (FIDELIO 2, eq. 9-10 and 14-23).

As in `equations`, every term is the log of a ratio to the base year on trend.
"""

from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from fidelio.block import Values
from fidelio.blocks.households.credit import log_user_cost
from fidelio.blocks.households.spending import Spending
from fidelio.economy import Array


def fuel_use(
    vehicles_per_household: Array, real_fare: Array, saturation: Array, cross_elasticity: Array
) -> Array:
    """What eq. 17 adds to fuel per vehicle: a second car is driven less, and dearer fares more."""
    return saturation * vehicles_per_household + cross_elasticity * real_fare


def public_transport(
    real_fare: Array, real_driving_cost: Array, price_response: Array, cross_elasticity: Array
) -> Array:
    """How prices move spending on public transport, over the price of non-durables (eq. 16)."""
    return price_response * real_fare + cross_elasticity * real_driving_cost


class ServiceSpending(Spending):
    """Energy services follow the budget too, and public transport competes with the car."""

    price_coefficients: ClassVar[Mapping[str, str]] = {
        **Spending.price_coefficients,
        "electricity": "electricity_service_price",
        "heating": "heating_service_price",
    }

    def financing_cost(self, policy: Values) -> Array:
        usual = self.coefficient.base_interest_rate
        return log_user_cost(policy.interest_rate, usual, self.depreciation["vehicles"])

    def energy_services(
        self, prices: Values, nondurables: Array, now: Values, last: Values, policy: Values
    ) -> Values:
        coefficient, base = self.coefficient, self.base
        spent = super().energy_services(prices, nondurables, now, last, policy)
        private_share = base.fuel / (base.fuel + base.public_transport)
        real_fare = prices.public_transport - prices.nondurables
        spent.fuel = spent.fuel * np.exp(
            fuel_use(
                np.log(now.vehicles_stock / self.base_stock["vehicles"] / policy.population),
                real_fare,
                coefficient.fuel_saturation,
                coefficient.transport_substitution * (1 - private_share),
            )
        )
        spent.public_transport = base.public_transport * np.exp(
            prices.nondurables
            + public_transport(
                real_fare,
                prices.fuel - np.log(policy.vehicle_efficiency) - prices.nondurables,
                coefficient.public_transport_price,
                coefficient.transport_substitution * private_share,
            )
        )
        real_budget = nondurables - prices.nondurables
        for role, amount in vars(spent).items():  # eq. 20-23
            elasticity = getattr(coefficient, f"{role}_expenditure")
            setattr(spent, role, amount * np.exp(elasticity * real_budget))
        return spent
