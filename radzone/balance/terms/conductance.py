"""Heat that flows in proportion to a difference of temperature: convection, or conduction through a wall."""

from dataclasses import dataclass
from typing import ClassVar

from radzone.balance.linear import Equations
from radzone.constants import Floats, Ints


@dataclass(frozen=True)
class Conductance:
    is_linear: ClassVar[bool] = True
    warm: Ints
    cool: Ints
    conductance: Floats  # W/(m K)

    def add_to(self, equations: Equations, values: Floats) -> None:
        for gaining, losing in (self.warm, self.cool), (self.cool, self.warm):
            gain = self.conductance * (values[:, losing] - values[:, gaining])
            equations.add(gaining, gain, (losing, self.conductance), (gaining, -self.conductance))
