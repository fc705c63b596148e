"""What surrounds a bundle and what flows through it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated

from radzone.model import kinds as q
from radzone.model.keys import Key, check_keys, require_temperature
from radzone_geometry.errors import (
    InputError,
    require_finite,
    require_not_negative,
    require_positive,
    require_share,
)

AIR_PROPERTIES = ("density", "viscosity", "conductivity", "heat_capacity")
CORRELATIONS = ("briggs-young", "esdu", "ganguli")
PERFORATIONS = ("slots", "holes")
FILM_MODELS = ("1", "2", "3", "quick", "laminar")

# What goes into `Process.inputs`. The model that takes an input checks it.
TUBE_SIDE_KEYS = (
    Key("process.flow", q.MASS_FLOW, "Through the whole bundle"),
    Key("process.passes", int, "The tubes of one pass share the flow"),
    Key("process.flow_per_tube", q.MASS_FLOW, "Through one tube", rivals=("process.flow",)),
    Key(
        "process.velocity", q.VELOCITY, "In the empty tube", rivals=("process.flow", "process.flow_per_tube")
    ),
    Key("process.density", q.DENSITY, "Of the fluid"),
    Key("process.viscosity", q.VISCOSITY, "Of the fluid"),
    Key("process.conductivity", q.CONDUCTIVITY, "Of the fluid"),
    Key("process.heat_capacity", q.SPECIFIC_HEAT, "Of the fluid"),
    Key("process.perforation", PERFORATIONS, "Of an insert"),
    Key("process.re_exponent", float, "In an insert's law for Nu"),
    Key("process.pr_exponent", float, "In an insert's law for Nu"),
    Key("process.film_model", FILM_MODELS, "Of a falling film; 3 if left out"),
    Key("process.surface_tension", q.SURFACE_TENSION, "Of a film"),
    Key("process.shear", float, "Of the vapour on a film, without dimension"),
    Key("process.vapour_velocity", q.VELOCITY, "For the vapour's shear"),
    Key("process.vapour_density", q.DENSITY, "For the vapour's shear"),
    Key("process.vapour_viscosity", q.VISCOSITY, "For the vapour's shear"),
    Key("process.roughness", q.LENGTH, "Of a film's surface, for the vapour's shear"),
    Key("process.heat_flux", q.HEAT_FLUX, "Into a film, for the vapour's shear"),
    Key("process.latent_heat", q.LATENT_HEAT, "For the vapour's shear"),
)


def require_elevation(key: str, radians: float) -> None:
    require_finite(key, radians)
    if not 0 <= radians <= math.pi / 2:
        raise InputError(f"must lie between 0° and 90°, not {math.degrees(radians):g}°", key)


def _side(side: str, *other_names: str) -> Key:
    names = (f"temperature {side}", *other_names)
    return Key(
        f"temperatures.{side}",
        q.TEMPERATURE,
        f"Of the surroundings {side}",
        require_temperature,
        other_names=names,
    )


@dataclass(frozen=True, kw_only=True)
class Surroundings:
    """The planes below and above a bundle, with their temperatures in K. Emissivity 0 reradiates.

    >>> winter_night = Surroundings(below=268.0, above=235.0)
    >>> over_a_plenum = Surroundings(below=293.15, above=293.15, emissivity_below=0.0)
    """

    below: Annotated[float, _side("below", "ground temperature")]
    above: Annotated[float, _side("above", "sky temperature")]
    emissivity_below: Annotated[
        float, Key("planes.below.emissivity", float, "Of a grey plane", require_share)
    ] = 1.0
    emissivity_above: Annotated[
        float, Key("planes.above.emissivity", float, "Of a grey plane", require_share)
    ] = 1.0

    def __post_init__(self) -> None:
        check_keys(self)


@dataclass(frozen=True, kw_only=True)
class Sun:
    """A beam of sunlight: W/m² normal to it, angles in radians, and the metal's absorptance for it.

    The azimuth is measured from the tubes' axis.

    >>> sun = Sun(irradiance=900.0, elevation=math.radians(45), azimuth=math.radians(90), absorptance=0.3)
    """

    irradiance: Annotated[
        float, Key("sun.irradiance", q.HEAT_FLUX, "Normal to the beam", require_not_negative)
    ]
    elevation: Annotated[float, Key("sun.elevation", q.ANGLE, "Above the horizon", require_elevation)]
    azimuth: Annotated[float, Key("sun.azimuth", q.ANGLE, "From the tubes' axis", require_finite)]
    absorptance: Annotated[float, Key("sun.absorptance", float, "Of the metal, for sunlight", require_share)]

    def __post_init__(self) -> None:
        check_keys(self)


def _air_property(name: str, kind: q.Kind) -> Key:
    return Key(f"air.{name}", kind, "In place of dry air's, with a face velocity", require_positive)


@dataclass(frozen=True, kw_only=True)
class Air:
    """The air at a temperature in K, and one way to find its convection.

    - `h`, in W/(m² K), on the finned area and before fin efficiency.
    - `duty`, in W: the measured heat that the fluid gives up, which is convection plus loss less sun.
    - `face_velocity`, in m/s, upward. The air then warms from row to row.
    - None of them: still air, for a lone tube.

    With a face velocity, `correlation` may be "briggs-young", "esdu" or "ganguli", and any of the four
    properties, in SI, replaces that of dry air at `pressure`, which is in Pa and one atmosphere by default.

    >>> Air(temperature=293.15, face_velocity=3.0).is_still
    False
    """

    temperature: Annotated[float, Key("air.temperature", q.TEMPERATURE, "As it arrives", require_temperature)]
    h: Annotated[
        float | None,
        Key("air.h", q.COEFFICIENT, "On the finned area, before fin efficiency", require_not_negative),
    ] = None
    duty: Annotated[
        float | None,
        Key("air.duty", q.POWER, "Measured; h is found from it", require_finite, rivals=("air.h",)),
    ] = None
    face_velocity: Annotated[
        float | None,
        Key("air.face_velocity", q.VELOCITY, "Upward", require_not_negative, rivals=("air.h", "air.duty")),
    ] = None
    correlation: Annotated[str | None, Key("air.correlation", CORRELATIONS, "With a face velocity")] = None
    pressure: Annotated[
        float | None, Key("air.pressure", q.PRESSURE, "1 atm if left out", require_positive)
    ] = None
    density: Annotated[float | None, _air_property("density", q.DENSITY)] = None
    viscosity: Annotated[float | None, _air_property("viscosity", q.VISCOSITY)] = None
    conductivity: Annotated[float | None, _air_property("conductivity", q.CONDUCTIVITY)] = None
    heat_capacity: Annotated[float | None, _air_property("heat_capacity", q.SPECIFIC_HEAT)] = None

    def __post_init__(self) -> None:
        check_keys(self)
        require_positive("temperature", self.temperature)
        for key in ("correlation", *AIR_PROPERTIES):
            if getattr(self, key) is not None and not self.face_velocity:
                raise InputError("has no effect without a face_velocity; remove it", key)

    @property
    def is_still(self) -> bool:
        return self.h is None and self.duty is None and not self.face_velocity


def _fluid(name: str, meaning: str, *rivals: str) -> Key:
    return Key(f"process.{name}", q.TEMPERATURE, meaning, require_temperature, rivals=rivals)


@dataclass(frozen=True, kw_only=True)
class Process:
    """The fluid in the tubes, in K: one `temperature`, or an `inlet` at the top and an `outlet` below.

    `h`, in W/(m² K), and `fouling`, in m² K/W, are on the tube's inner area. In place of `h`, a `model`
    ("round", "flat-oval", "insert" or "film") finds it from `inputs`, which are in SI and are named as under
    `[process]` in a case file.

    >>> Process(inlet=400.0, outlet=360.0, h=1500.0).row_temperatures(4)
    (365.0, 375.0, 385.0, 395.0)
    """

    temperature: Annotated[float | None, _fluid("temperature", "Of the fluid in every row")] = None
    inlet: Annotated[float | None, _fluid("inlet", "At the top row", "process.temperature")] = None
    outlet: Annotated[float | None, _fluid("outlet", "At the bottom row", "process.temperature")] = None
    h: Annotated[float | None, Key("process.h", q.COEFFICIENT, "On the inner area", require_positive)] = None
    fouling: Annotated[
        float, Key("process.fouling", q.FOULING, "On the inner area", require_not_negative)
    ] = 0.0
    model: Annotated[
        str | None,
        Key("process.model", str, "Finds h: round, flat-oval, insert or film", rivals=("process.h",)),
    ] = None
    inputs: Mapping[str, float | str] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        check_keys(self)
        for key in ("temperature",) if self.inlet is None and self.outlet is None else ("inlet", "outlet"):
            if getattr(self, key) is None:
                raise InputError("is missing; give a temperature, or both an inlet and an outlet", key)
        if self.model is None:
            if self.h is None:
                raise InputError("is missing; give the tube-side h, or a model", "h")
            for key in self.inputs:
                raise InputError("has no effect without a model; remove it", f"process.{key}")

    def row_temperatures(self, rows: int) -> tuple[float, ...]:
        """The fluid's mean temperature in each row, bottom first. Every row takes an equal step."""
        if self.inlet is None or self.outlet is None:
            return (self.temperature or 0.0,) * rows
        return tuple(self.outlet + (self.inlet - self.outlet) * (row + 0.5) / rows for row in range(rows))
