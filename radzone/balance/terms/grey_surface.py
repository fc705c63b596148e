"""Grey, diffuse zones. With emissive power E and irradiation H, the radiosity is J = εE + (1 − ε)H."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from radzone.balance.linear import Equations
from radzone.constants import Floats, Ints


@dataclass(frozen=True)
class GreySurface:
    """A zone absorbs εA(H − E) more than it emits, which goes to the node `wall`.

    That is also A(H − J), so the equation of H sets this against what `Radiation` brings.
    """

    is_linear: ClassVar[bool] = True
    irradiation: Ints
    radiosity: Ints
    power: Ints
    wall: Ints
    area: Floats
    emissivity: Floats

    def add_to(self, equations: Equations, values: Floats) -> None:
        absorbing = self.emissivity * self.area
        for nodes, weights in (
            (self.irradiation, ((self.radiosity, self.area), (self.irradiation, -self.area))),
            (
                self.radiosity,
                (
                    (self.power, self.emissivity),
                    (self.irradiation, 1 - self.emissivity),
                    (self.radiosity, -1.0),
                ),
            ),
            (self.wall, ((self.irradiation, absorbing), (self.power, -absorbing))),
        ):
            equations.add(
                nodes, np.sum([values[:, others] * weight for others, weight in weights], axis=0), *weights
            )
