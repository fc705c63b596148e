"""The air side of one cooler, at trial values of its flow and its temperatures."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from radzone.balance.cooler.conditions import Conditions
from radzone.balance.cooler.rows import AirStream
from radzone.convection.air import (
    AIR_TEMPERATURES,
    ATMOSPHERE,
    AirFlow,
    AirProperties,
    air_properties,
    standard_pressure,
)
from radzone.convection.air_side.moving import Crossing, Transfer
from radzone.convection.air_side.still_air import lone_tube
from radzone.model.case import Case
from radzone.model.conditions.air import AIR_PROPERTIES, Air, has_fans_on
from radzone.notices import CalculationError
from radzone_geometry.errors import InputError, under_key

NO_DRAUGHT = (
    "no air moves, as the bundle's buoyancy drives it neither up nor down; "
    "convection is taken as zero, though any wind would bring some"
)
_SINKING = (
    "the bundle is colder than the air, which sinks through it; "
    "that was not simulated, and is taken as the mirror image of rising air"
)


class AirSide(NamedTuple):
    """At one point. `refusal` says why no h gives the duty, and h is then the nearest. A `fault` is fatal."""

    h: tuple[float, ...] = (0.0,)  # one for all the rows, or one for each from the bottom up
    source: str = "no air"
    capacity: float = math.inf
    crossing: Crossing | None = None
    warnings: tuple[str, ...] = ()
    refusal: str | None = None
    fault: InputError | CalculationError | None = None

    @property
    def mean_h(self) -> float:
        return self.h[0] if len(set(self.h)) == 1 else sum(self.h) / len(self.h)


def stream_of(given: Conditions, sides: Iterable[AirSide]) -> AirStream:
    rows, columns = given.given_temperature.shape[1], []
    for case, below, side in zip(given.case, given.below.tolist(), sides, strict=True):
        inlet, fouling = (below, 0.0) if case.air is None else (case.air.temperature, case.air.fouling)
        h = [each / (1 + each * fouling) for each in side.h] * (rows // len(side.h))
        columns.append((h, inlet, side.capacity))
    return AirStream(*(np.array(column, dtype=float) for column in zip(*columns, strict=True)))


def air_pressure(air: Air) -> float:
    return air.pressure or (ATMOSPHERE if air.altitude is None else standard_pressure(air.altitude))


def properties_of(air: Air, temperature: float) -> AirProperties:
    given = {name: getattr(air, name) for name in AIR_PROPERTIES if getattr(air, name) is not None}
    standard = air_properties(temperature, air_pressure(air))
    return replace(standard, **given) if given else standard


def fan_velocity(case: Case, air: Air) -> float:
    """On the face, as the air arrives."""
    if air.face_velocity:
        return air.face_velocity
    return (
        air.volume_flow or (air.flow or 0.0) / properties_of(air, air.temperature).density
    ) / case.face_area


def moving_side(case: Case, air: Air, velocity: float, mean: float, metal: float, h_factor: float) -> AirSide:
    """The face velocity is negative downward. `mean` is the air's temperature."""
    if velocity == 0:
        return AirSide(source="no draught", warnings=(NO_DRAUGHT,))
    density, properties = properties_of(air, air.temperature).density, properties_of(air, mean)
    flow = AirFlow(density * velocity, air.temperature, density, mean, properties, max(metal, 1.0))
    with under_key("air"):
        crossing = Crossing(case.tube, case.bundle, flow)
        if air.h is None:
            h, source, warnings = crossing.transfer(air.correlation, fans_on=has_fans_on(air))
            transfer = Transfer(tuple(each * h_factor for each in h), source, warnings)
        else:
            transfer = Transfer((air.h,), "given", () if has_fans_on(air) else crossing.doubts_of_h(air.h))
    width = math.inf if case.is_lone_tube else case.bundle.transverse_pitch
    warnings = transfer.warnings + AIR_TEMPERATURES.warnings(mean, "the formulas for its properties")
    return AirSide(
        h=transfer.h if velocity > 0 else transfer.h[::-1],
        source=transfer.source,
        capacity=flow.mass_flux * width * properties.heat_capacity,
        crossing=crossing,
        warnings=warnings + (() if velocity > 0 else (_SINKING,)),
    )


def still_side(case: Case, air: Air, metal: float) -> AirSide:
    free = lone_tube(case.tube, metal, air.temperature, air_pressure(air))
    return AirSide((free.h,), free.correlation, warnings=free.warnings)
