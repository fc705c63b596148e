"""Free convection from a lone horizontal tube."""

from dataclasses import dataclass

from radzone.convection.air import AIR_TEMPERATURES, ATMOSPHERE, GRAVITY, air_properties
from radzone.convection.values import Range, positive

_RAYLEIGH = Range("Ra", 1e-5, 1e12)


@dataclass(frozen=True, kw_only=True)
class StillAir:
    """`h` is in W/(m² K) on the envelope's area, π × diameter, and takes no fin efficiency."""

    h: float
    rayleigh: float
    warnings: tuple[str, ...]


def still_air(
    diameter: float, wall_temperature: float, air_temperature: float, pressure: float = ATMOSPHERE
) -> StillAir:
    """Churchill and Chu's h for a smooth cylinder, with the air's properties at the mean temperature.

    With the diameter over the fins it is a low estimate of a finned tube's convection, and so leads to a high
    one of its radiant share. The diameter is in m, the temperatures in K and the pressure in Pa.

    >>> round(still_air(0.05715, 373.15, 293.15).h, 2)
    7.01
    """
    from ht import Nu_horizontal_cylinder_Churchill_Chu

    positive("diameter", diameter)
    positive("wall_temperature", wall_temperature)
    positive("air_temperature", air_temperature)
    mean = (wall_temperature + air_temperature) / 2
    air = air_properties(mean, pressure)
    buoyancy = GRAVITY * abs(wall_temperature - air_temperature) / mean
    grashof = buoyancy * diameter**3 * (air.density / air.viscosity) ** 2
    warnings = AIR_TEMPERATURES.warnings(mean, "the formulas for its properties")
    if grashof > 0:  # otherwise no heat flows, whatever h is
        warnings += _RAYLEIGH.warnings(grashof * air.pr, "Churchill–Chu")
    return StillAir(
        h=Nu_horizontal_cylinder_Churchill_Chu(Pr=air.pr, Gr=grashof) * air.conductivity / diameter,
        rayleigh=grashof * air.pr,
        warnings=warnings,
    )
