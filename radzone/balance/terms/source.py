"""Heat that is supplied whatever the temperatures: absorbed sunlight, or a given flux."""

from dataclasses import dataclass
from typing import ClassVar

from radzone.balance.linear import Equations
from radzone.constants import Floats, Ints


@dataclass(frozen=True)
class Source:
    is_linear: ClassVar[bool] = True
    nodes: Ints
    heat: Floats  # W/m

    def add_to(self, equations: Equations, _values: Floats) -> None:
        equations.add(self.nodes, self.heat)
