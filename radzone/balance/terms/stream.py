"""A fluid that passes through cells in turn, and carries off the heat that each gives it."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from radzone.balance.linear import Equations
from radzone.constants import Floats, Ints


@dataclass(frozen=True)
class Stream:
    """`borders` are its temperatures around the cells. Other terms heat its `means` in the cells.

    Within a cell it nears a fixed temperature exponentially, over the given number of transfer units. These
    and the capacity are negative if it enters at the last border.
    """

    is_linear: ClassVar[bool] = True
    borders: Ints
    means: Ints
    inlet: Floats
    capacity: Floats  # W/(m K)
    transfer_units: Floats

    def add_to(self, equations: Equations, values: Floats) -> None:
        lower, upper, share = self.borders[:-1], self.borders[1:], _mean_rise(self.transfer_units)
        rise = values[:, upper] - values[:, lower]
        equations.add(self.means, -self.capacity * rise, (upper, -self.capacity), (lower, self.capacity))
        off_mean = values[:, lower] - values[:, self.means] + share * rise
        equations.add(upper, off_mean, (lower, 1 - share), (upper, share), (self.means, -1.0))
        first, last, is_reversed = lower[:1], upper[-1:], self.capacity < 0
        off_inlet = np.where(is_reversed, values[:, last], values[:, first]) - self.inlet
        equations.add(first, off_inlet, (first, 1.0 - is_reversed), (last, 1.0 * is_reversed))


def _mean_rise(transfer_units: Floats) -> Floats:
    """The mean rise through a cell over the whole rise. For few units, the closed form would cancel."""
    is_few = np.abs(transfer_units) < 1e-3
    units = np.where(is_few, 1.0, transfer_units)
    return np.where(is_few, 0.5 + transfer_units / 12, -1 / np.expm1(-units) - 1 / units)
