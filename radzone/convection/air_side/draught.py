"""Natural draught: the buoyancy of the warmed air, and the losses that it has to overcome."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from radzone.convection.air import GRAVITY, AirFlow

# Assumed: a coarse simulation of a plane plume gave 0 to 0.5.
PLUME = 0.3


class Stack(NamedTuple):
    """What stands over a bundle. Lengths are in m."""

    height: float  # closed, over the top row's fin tips
    plume: float  # c in the plume's height, c (u² W² / g′)^⅓
    width: float  # W, the narrower side of the face
    loss_coefficient: float


def buoyancy(air: AirFlow, leaving: Sequence[float], spacing: float, last_height: float) -> float:
    """Within the bundle, in Pa and upward. `leaving` has the air's temperature after each row in turn."""
    *between, last = (air.inlet_density - air.density(temperature) for temperature in leaving)
    return GRAVITY * (spacing * sum(between) + last_height * last)


def stack_buoyancy(stack: Stack, air: AirFlow, outlet: float) -> float:
    """Over the bundle, in Pa. Air that sinks leaves only outside air there."""
    if air.mass_flux < 0:
        return 0.0
    reduced_gravity = GRAVITY * (1 - air.inlet / outlet)
    velocity = air.mass_flux / air.inlet_density
    plume = stack.plume * math.pow(velocity * stack.width * max(reduced_gravity, 0.0), 2 / 3)
    return air.inlet_density * (reduced_gravity * stack.height + plume)


def acceleration(air: AirFlow, outlet: float) -> float:
    """The static pressure, in Pa, that the air spends on speeding up as it warms."""
    return air.mass_flux**2 * (1 / air.density(outlet) - 1 / air.inlet_density)


def velocity_head(air: AirFlow) -> float:
    return air.mass_flux**2 / (2 * air.inlet_density)
