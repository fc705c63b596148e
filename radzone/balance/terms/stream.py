"""A fluid that passes through cells in turn, and carries off the heat that each gives it."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from radzone.balance.linear import Equations
from radzone.constants import Floats, Ints


@dataclass(frozen=True)
class Stream:
    """`borders` are its temperatures from the inlet to the outlet. Other terms heat its `means` in the cells.

    Within a cell it nears a fixed temperature exponentially, over the given number of transfer units.
    """

    is_linear: ClassVar[bool] = True
    borders: Ints
    means: Ints
    capacity: Floats  # W/(m K)
    transfer_units: Floats

    def add_to(self, equations: Equations, values: Floats) -> None:
        entering, leaving, share = self.borders[:-1], self.borders[1:], _mean_rise(self.transfer_units)
        rise = values[:, leaving] - values[:, entering]
        equations.add(self.means, -self.capacity * rise, (leaving, -self.capacity), (entering, self.capacity))
        off_mean = values[:, entering] - values[:, self.means] + share * rise
        equations.add(leaving, off_mean, (entering, 1 - share), (leaving, share), (self.means, -1.0))


def _mean_rise(transfer_units: Floats) -> Floats:
    """The mean rise through a cell over the whole rise. For few units, the closed form would cancel."""
    units = np.maximum(transfer_units, 1e-3)
    return np.where(transfer_units < 1e-3, 0.5 + transfer_units / 12, -1 / np.expm1(-units) - 1 / units)
