"""A solved year as an ordinary industry-by-industry world table, for pymrio."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pymrio
from scipy.linalg import block_diag

from fidelio.mathematics import ratio


@dataclass
class WorldTable:
    """Rows are each region's industries, then the products of the rest of the world."""

    intermediate: np.ndarray
    final: np.ndarray  # by region, without exports
    to_rest_of_world: np.ndarray
    per_export: np.ndarray  # what a unit of each region's export of each product holds
    labels: pd.MultiIndex

    def system(self):
        """The rest of the world has no inputs, so its rows add nothing to the multipliers."""
        count = self.intermediate.shape[1]
        square = np.zeros((len(self.labels),) * 2)
        square[:, :count] = self.intermediate
        regions = self.labels.unique("region")
        columns = pd.MultiIndex.from_product([regions, ["final"]], names=["region", "category"])
        final = np.column_stack([self.final, self.to_rest_of_world])
        return pymrio.IOSystem(
            Z=pd.DataFrame(square, self.labels, self.labels),
            Y=pd.DataFrame(final, self.labels, columns),
        )


def world_table(economy, simulation, index=0):
    """For tables whose products are named as their industries, at base-year exchange rates."""
    use, trade, product = (
        {name: values[index] for name, values in simulation.values[table].items()}
        for table in ("product_use", "trade", "product")
    )
    regions, products, _ = use["domestic"].shape
    size, exports = regions * products, economy.position("user", "exports")

    def diagonal(values):
        return np.diag(values.ravel())

    per_export = ratio(np.ones(1), product["exports"])
    received = use["margins_received"][..., exports]
    mix = ratio(received, received.sum(axis=1, keepdims=True))
    paid = use["margins_paid"][..., exports] * per_export
    domestic_in_export = diagonal(use["domestic"][..., exports] * per_export) + block_diag(
        *(mix[:, :, None] * paid[:, None, :])
    )
    import_in_export = diagonal(use["imports"][..., exports] * per_export)

    cif = (trade["imports"] + trade["transport"]).sum(axis=1)
    shares = ratio(trade["imports"], cif[:, None])
    origin_in_import = np.einsum("rwg,gh->whrg", shares, np.eye(products)).reshape(-1, size)
    export_in_import, rest_in_import = origin_in_import[:size], origin_in_import[size:]
    carriers = product["international_transport"]
    carrier_mix = ratio(carriers, carriers.sum(axis=1, keepdims=True))
    carried = ratio(trade["transport"].sum(axis=1), cif)
    import_in_import = block_diag(*(carrier_mix[:, :, None] * carried[:, None, :]))
    import_in_import += import_in_export @ export_in_import

    makers = block_diag(*economy.parameters["market_share"])
    per_domestic = np.vstack([makers, np.zeros((products, size))])
    per_import = np.vstack([makers @ domestic_in_export @ export_in_import, rest_in_import])
    per_import = per_import @ np.linalg.inv(np.eye(size) - import_in_import)
    per_export = per_domestic @ domestic_in_export + per_import @ import_in_export

    domestic = use["domestic"] + use["margins_received"]

    def content(select):
        return per_domestic @ block_diag(*select(domestic)) + per_import @ block_diag(
            *select(use["imports"])
        )

    return WorldTable(
        content(lambda values: values[..., :products]),
        content(lambda values: values[..., products:exports].sum(axis=2, keepdims=True)),
        per_export @ product["exports_rest_of_world"].ravel(),
        per_export,
        pd.MultiIndex.from_product(
            [economy.axes["partner"], economy.axes["industry"]], names=["region", "sector"]
        ),
    )
