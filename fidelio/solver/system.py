"""One year's equations, as a function of one vector."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import prod

import numpy as np

from fidelio.block import PHASES, Block, Values, Year
from fidelio.economy import Array, Economy
from fidelio.solver.instruments import describe_cell
from fidelio.solver.targets import Control


class Equations:
    """The blocks of a model, and the place of each of their unknowns in a vector."""

    def __init__(self, economy: Economy, blocks: Sequence[Block]) -> None:
        self.economy, self.blocks = economy, blocks
        self.unknowns = [unknown for block in blocks for unknown in block.unknowns()]
        self.shapes = [economy.shape(*unknown.axes) for unknown in self.unknowns]
        self.cells = [
            np.flatnonzero(np.ones(shape) if unknown.active is None else unknown.active)
            for unknown, shape in zip(self.unknowns, self.shapes, strict=True)
        ]
        self.ends = np.cumsum([len(cells) for cells in self.cells])
        self.size = int(self.ends[-1])
        self.regions = np.concatenate(
            [
                np.unravel_index(cells, shape)[0]
                for cells, shape in zip(self.cells, self.shapes, strict=True)
            ]
        )
        self.steps = [
            getattr(block, phase)
            for phase in PHASES
            for block in blocks
            if getattr(type(block), phase) is not getattr(Block, phase)
        ]

    def unpack(self, vector: Array) -> Values:
        values = Values()
        for unknown, shape, cells, end in zip(
            self.unknowns, self.shapes, self.cells, self.ends, strict=True
        ):
            array = np.zeros(shape)
            array.put(cells, vector[end - len(cells) : end])
            setattr(values, unknown.name, array)
        return values

    def pack(self, values: Values) -> Array:
        return np.concatenate(
            [
                getattr(values, unknown.name).take(cells)
                for unknown, cells in zip(self.unknowns, self.cells, strict=True)
            ]
        )

    def total_weights(self) -> Array:
        """A row for each total that a region has, with its weights on the vector."""
        rows = []
        for unknown, shape in zip(self.unknowns, self.shapes, strict=True):
            each_cell = np.eye(prod(shape[1:])).reshape(-1, *shape[1:])
            for weights in each_cell if unknown.weights is None else [unknown.weights]:
                values = self.unpack(np.zeros(self.size))
                getattr(values, unknown.name)[...] = weights
                rows.append(self.pack(values))
        return np.array([row for row in rows if row.any()])

    def precondition(self, step: Array) -> Array:
        values = self.unpack(step)
        for block in self.blocks:
            block.precondition(values)
        return self.pack(values)

    def describe(self, position: int) -> str:
        which = int(np.searchsorted(self.ends, position, side="right"))
        unknown, cells = self.unknowns[which], self.cells[which]
        cell = np.unravel_index(cells[position - self.ends[which]], self.shapes[which])
        return (
            f"{unknown.name} for {describe_cell(self.economy, unknown.axes, list(map(int, cell)))}"
        )

    def before_base_year(self) -> Year:
        last = Year(0, Values())
        for block in self.blocks:
            block.start(last)
        return last

    def report(self, now: Year, last: Year) -> None:
        """Once only: a target on a reported variable has asked for it already."""
        if not now.state.get("reported"):
            for block in self.blocks:
                block.report(now, last)
            now.state["reported"] = True


@dataclass(frozen=True)
class System:
    """A year to solve. Its vector holds the model's unknowns, then the active controls."""

    equations: Equations
    index: int
    last: Year
    instruments: Mapping[str, Array]
    controls: Sequence[Control]
    goals: Sequence[Array]

    def split(self, vector: Array) -> list[Array]:
        """The model's unknowns, then each control's."""
        sizes = [self.equations.size, *(len(control.members) for control in self.controls)]
        return np.split(vector, np.cumsum(sizes)[:-1])

    def evaluate(self, vector: Array) -> tuple[Array, Year]:
        """Each update less its guess, then each target's miss; and the year's values."""
        equations, parameters = self.equations, self.equations.economy.parameters
        unknowns, *moves = self.split(vector)
        instruments = dict(self.instruments)
        gdp = parameters["gdp"] * parameters["trend"][self.index]
        for control, move in zip(self.controls, moves, strict=True):
            name = control.instrument.name
            instruments[name] = control.move(instruments[name], move, gdp)

        now = Year(self.index, Values(instruments))
        now.guess = equations.unpack(unknowns)
        for step in equations.steps:
            step(now, self.last)
        if not all(hasattr(now.macro, control.variable.name) for control in self.controls):
            equations.report(now, self.last)
        misses = [
            control.miss(now.macro, goals)
            for control, goals in zip(self.controls, self.goals, strict=True)
        ]
        return np.concatenate([equations.pack(now.update) - unknowns, *misses]), now

    def describe(self, position: int) -> str:
        if position < self.equations.size:
            return self.equations.describe(position)
        units = [(control, members) for control in self.controls for members in control.members]
        control, members = units[position - self.equations.size]
        return describe_target(self.equations.economy, control, members)

    def part_way(self, start: "System", fraction: float) -> "System":
        """The system whose instruments and goals lie between another's and this one's."""

        def blend(first: Array, second: Array) -> Array:
            return second if first is second else first + fraction * (second - first)

        instruments = {
            name: blend(start.instruments[name], values)
            for name, values in self.instruments.items()
        }
        goals = [blend(*pair) for pair in zip(start.goals, self.goals, strict=True)]
        return replace(self, instruments=instruments, goals=goals)


def describe_target(economy: Economy, control: Control, members: Array) -> str:
    regions = ", ".join(economy.axes["region"][at] for at in np.flatnonzero(members))
    return f"the target for {control.variable.name} in {regions} (by {control.instrument.name})"
