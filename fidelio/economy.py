"""Everything that the model knows of an economy, as labelled arrays."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
Positions = NDArray[np.intp]


@dataclass(frozen=True)
class Economy:
    """The calibrated base year, the projections and one set of coefficients.

    `axes` gives the labels of each axis. `partner` is the regions, then the rest of the world;
    `user` is the industries, then the final users; `emitter` is the industries, then households.
    `groups` names sets of labels by axis, such as the regions of the EU or an industry section.
    A parameter that changes over time has `years` as its first axis.
    """

    years: tuple[int, ...]
    axes: Mapping[str, tuple[str, ...]]
    groups: Mapping[str, Mapping[str, tuple[str, ...]]]
    parameters: Mapping[str, Array]
    coefficients: Mapping[str, Array]

    @property
    def base_year(self) -> int:
        return self.years[0]

    def shape(self, *axes: str) -> tuple[int, ...]:
        return tuple(len(self.axes[axis]) for axis in axes)

    def position(self, axis: str, label: str) -> int:
        return self.axes[axis].index(label)
