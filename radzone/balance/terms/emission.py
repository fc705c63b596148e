"""Stefan and Boltzmann's law, which joins a temperature to its emissive power."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from radzone.balance.linear import Equations
from radzone.constants import STEFAN_BOLTZMANN, Floats, Ints


@dataclass(frozen=True)
class Emission:
    """Powers are counted from that at the temperature `datum`, so that small differences stay exact."""

    is_linear: ClassVar[bool] = False
    temperature: Ints
    power: Ints
    datum: float

    def add_to(self, equations: Equations, values: Floats) -> None:
        power, slope = emissive_power(values[:, self.temperature], self.datum)
        equations.add(
            self.power, power - values[:, self.power], (self.temperature, slope), (self.power, -1.0)
        )


def emissive_power(temperature: Floats, datum: Floats | float) -> tuple[Floats, Floats]:
    """σ(T⁴ − datum⁴) and its derivative. It goes on falling below 0 K, where a trial step may land."""
    cube = STEFAN_BOLTZMANN * np.abs(temperature) * temperature * temperature
    return cube * temperature - STEFAN_BOLTZMANN * datum * datum * datum * datum, 4 * cube
