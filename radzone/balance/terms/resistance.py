"""A thermal resistance that may be zero, with the heat through it as an unknown of its own."""

from dataclasses import dataclass
from typing import ClassVar

from radzone.balance.linear import Equations
from radzone.constants import Floats, Ints


@dataclass(frozen=True)
class Resistance:
    """The nodes `heat` hold what flows from `source`, which is held, to `sink`."""

    is_linear: ClassVar[bool] = True
    source: Ints
    sink: Ints
    heat: Ints
    resistance: Floats  # K m/W

    def add_to(self, equations: Equations, values: Floats) -> None:
        heat = values[:, self.heat]
        excess = values[:, self.source] - values[:, self.sink] - self.resistance * heat
        equations.add(self.heat, excess, (self.source, 1.0), (self.sink, -1.0), (self.heat, -self.resistance))
        equations.add(self.sink, heat, (self.heat, 1.0))
