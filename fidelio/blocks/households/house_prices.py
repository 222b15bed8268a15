"""The revaluation of houses (DYNK, eq. 48)."""

import numpy as np

from fidelio.block import Values, Year
from fidelio.blocks.households.quintile_declarations import HOUSE_PRICE
from fidelio.blocks.households.quintiles import Quintiles
from fidelio.economy import Array
from fidelio.registry import INDEX, Variable


def revalued(last_stock: Array, price: Array, last_price: Array) -> Array:
    """Last year's houses at this year's price (eq. 48)."""
    return last_stock * price / last_price


class HouseOwners(Quintiles):
    """Quintiles whose houses gain and lose value with the cost of building and the price of land.

    The state holds houses at the cost of building them. Land adds to wealth, but is neither
    heated nor a service that an industry produces.
    """

    variables = (
        *Quintiles.variables,
        Variable(
            "macro",
            "housing_price",
            INDEX,
            "The price of houses, land included.",
            "p_hous",
            "DYNK: 48",
            weight="housing_stock",
        ),
    )
    instruments = (*Quintiles.instruments, HOUSE_PRICE)

    def start(self, last: Year) -> None:
        super().start(last)
        last.macro.building_cost = np.ones_like(self.base.gdp)

    def opening_stocks(self, now: Year, last: Year) -> Values:
        prices = now.product_use.price[..., self.user("investment")]
        now.macro.building_cost = 1 + np.vecdot(self.base.national_investment_mix, prices - 1)
        before = Values(vars(last.state["households"]))
        before.housing_stock = revalued(
            before.housing_stock, now.macro.building_cost, last.macro.building_cost
        )
        return before

    def opening_cash(self, now: Year, before: Values, income: Array) -> Array:
        land = (now.policy.house_price - 1) * self.spending.carried("housing", before, now.policy)
        return super().opening_cash(now, before, income) + land

    def report(self, now: Year, last: Year) -> None:
        super().report(now, last)
        price = now.policy.house_price
        now.macro.housing_price = price * now.macro.building_cost
        now.macro.housing_stock = now.macro.housing_stock * price
        now.quintile.housing_stock = now.quintile.housing_stock * price[:, None]
