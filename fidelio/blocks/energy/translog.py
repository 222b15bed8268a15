"""The translog nest of the five fuels (FIDELIO 2, eq. 42-43)."""

import numpy as np

from fidelio.blocks.energy.fuels import Fuels
from fidelio.economy import Array
from fidelio.translog import Translog, uniform_slutsky


class TranslogFuels(Fuels):
    """Five fuels in a translog nest, each bought as a fixed mix of the energy products."""

    def calibrate(self) -> None:
        super().calibrate()
        shares = np.moveaxis(self.fuel_share, 0, -1)
        self.nest = Translog(shares, uniform_slutsky(shares, self.coefficient.fuel_substitution))

    def mix(self, log_price: Array, index: int) -> tuple[Array, Array]:
        log_energy_price, change = self.nest.share_change(log_price)
        return log_energy_price, change * np.exp(log_energy_price - log_price)
