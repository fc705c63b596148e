"""From a model's name, a flow and the fluid's properties to the h inside a bundle's tubes."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from radzone.convection.tube_side.film import falling_film, film_length
from radzone.convection.tube_side.inserts import insert_tube
from radzone.convection.tube_side.smooth import FLATTENING, darcy_friction, flat_oval_tube, round_tube
from radzone.convection.tube_side.vapour import vapour_shear
from radzone.convection.values import figure, positive
from radzone.model.conditions.process import FILM_MODELS
from radzone_geometry.errors import InputError, require_choice

_ENDS = 1.5  # velocity heads: a half into a tube from its header, and one out of it
_FLUID = ("density", "viscosity", "conductivity", "heat_capacity")
_PIPE_FLOW = ("flow_per_tube", "velocity", *_FLUID)
VAPOUR_INPUTS = (
    "vapour_velocity",
    "vapour_density",
    "vapour_viscosity",
    "roughness",
    "heat_flux",
    "latent_heat",
)
# The inputs that each model takes. `tube_side` names any that is missing.
MODEL_INPUTS: Mapping[str, tuple[str, ...]] = {
    "round": _PIPE_FLOW,
    "flat-oval": _PIPE_FLOW,
    "insert": (*_PIPE_FLOW, "perforation", "re_exponent", "pr_exponent"),
    "film": ("flow_per_tube", *_FLUID, "film_model", "surface_tension", "shear", *VAPOUR_INPUTS),
}


@dataclass(frozen=True, kw_only=True)
class TubeSide:
    """`h` is in W/(m² K), on the area π × the inner diameter.

    Where a model gives only a range, that is `h_range`, `h` is its low end, and a warning says so.
    `pressure_drop` is in Pa through one tube, with its entry and exit. A film has none.
    """

    h: float
    h_range: tuple[float, float] | None = None
    re: float
    pr: float
    pressure_drop: float | None = None
    warnings: tuple[str, ...]


class _Bore(NamedTuple):
    diameter: float
    length: float


def tube_side(
    model: str, inputs: Mapping[str, float | str], *, inner_diameter: float, length: float
) -> TubeSide:
    """The tube side's h by one of `MODEL_INPUTS`, from inputs in SI, for a tube's size in m.

    The flow is `flow_per_tube`, or the mean `velocity` in the empty tube. Viscosities are dynamic. A
    flat-oval tube is the round bore flattened to the shape that was tested, with the same perimeter. An
    error's key is "model" or the name of an input.

    >>> water = {"density": 982, "viscosity": 4.5e-4, "conductivity": 0.655, "heat_capacity": 4185}
    >>> side = tube_side("round", {"velocity": 1.0, **water}, inner_diameter=0.021, length=6.0)
    >>> round(side.h), round(side.re)
    (6411, 45827)
    """
    if model == "ribbed":
        raise InputError("the ribbed model gives drag only, and no h; give h, or another model", "model")
    require_choice("model", model, MODEL_INPUTS)
    for key in inputs:
        if key not in MODEL_INPUTS[model]:
            raise InputError(
                f"is no input of the {model} model, which takes {', '.join(MODEL_INPUTS[model])}", key
            )
    bore = _Bore(float(positive("inner_diameter", inner_diameter)), float(positive("length", length)))
    return _MODELS[model](inputs, bore)


def smooth_flow(
    inputs: Mapping[str, Any], *, inner_diameter: float, length: float
) -> tuple[float, float | None]:
    """Re and the pressure drop in a smooth round tube, for which neither needs the fluid's heat."""
    bore = _Bore(inner_diameter, length)
    re = _pipe_re(inputs, bore, inner_diameter)
    return re, _pressure_drop(inputs, re, float(darcy_friction(np.array(re))), bore)


def _pressure_drop(inputs: Mapping[str, Any], re: float, friction: float, bore: _Bore) -> float | None:
    if "density" not in inputs:  # a flow by mass needs none for h
        return None
    mass_flux = re * _number(inputs, "viscosity") / bore.diameter
    return (friction * bore.length / bore.diameter + _ENDS) * mass_flux**2 / (2 * _number(inputs, "density"))


def _round(inputs: Mapping[str, Any], bore: _Bore) -> TubeSide:
    re, pr = _pipe_re(inputs, bore, bore.diameter), _pr(inputs)
    flow = round_tube(re, pr, length_ratio=bore.length / bore.diameter)
    h = float(flow.nusselt) * _number(inputs, "conductivity") / bore.diameter
    drop = _pressure_drop(inputs, re, float(flow.friction), bore)
    return TubeSide(h=h, re=re, pr=pr, pressure_drop=drop, warnings=flow.warnings)


def _flat_oval(inputs: Mapping[str, Any], bore: _Bore) -> TubeSide:
    hydraulic = FLATTENING * bore.diameter
    re, pr = _pipe_re(inputs, bore, hydraulic), _pr(inputs)
    flow = flat_oval_tube(re, pr)
    h = float(flow.nusselt) * _number(inputs, "conductivity") / hydraulic
    drop = _pressure_drop(inputs, re, float(flow.friction), bore._replace(diameter=hydraulic))
    return TubeSide(h=h, re=re, pr=pr, pressure_drop=drop, warnings=flow.warnings)


def _insert(inputs: Mapping[str, Any], bore: _Bore) -> TubeSide:
    re, pr = _pipe_re(inputs, bore, bore.diameter), _pr(inputs)
    options = {key: value for key, value in inputs.items() if key not in _PIPE_FLOW}
    flow = insert_tube(re, pr, length_ratio=bore.length / bore.diameter, **options)
    scale = _number(inputs, "conductivity") / bore.diameter
    drop = _pressure_drop(inputs, re, float(flow.friction_high), bore)
    if flow.nusselt is not None:
        return TubeSide(
            h=float(flow.nusselt) * scale, re=re, pr=pr, pressure_drop=drop, warnings=flow.warnings
        )
    low, high = float(flow.nusselt_low) * scale, float(flow.nusselt_high) * scale
    only_a_range = (
        f"without re_exponent and pr_exponent the insert's h is known only as a range, {figure(low)} to "
        f"{figure(high)} W/(m² K); the low end is used"
    )
    warnings = (*flow.warnings, only_a_range)
    return TubeSide(h=low, h_range=(low, high), re=re, pr=pr, pressure_drop=drop, warnings=warnings)


def _film(inputs: Mapping[str, Any], bore: _Bore) -> TubeSide:
    model = str(inputs.get("film_model", 3))
    require_choice("film_model", model, FILM_MODELS)
    re = 4 * _number(inputs, "flow_per_tube") / (math.pi * bore.diameter * _number(inputs, "viscosity"))
    pr, density = _pr(inputs), _number(inputs, "density")
    viscosity = _number(inputs, "viscosity") / density
    shear, warnings = _film_shear(inputs, bore, viscosity, density)
    film = falling_film(
        re,
        pr,
        model=model,
        viscosity=viscosity,
        density=density,
        surface_tension=inputs.get("surface_tension"),
        shear=shear,
    )
    length = float(film_length(viscosity))
    if film.thickness * length > bore.diameter / 10:
        warnings += (
            f"the film is {figure(float(film.thickness) * length / bore.diameter)} diameters thick, "
            "outside the range of a model for flat walls: 0 to 0.1",
        )
    h = float(film.nusselt) * _number(inputs, "conductivity") / length
    return TubeSide(h=h, re=re, pr=pr, warnings=film.warnings + warnings)


def _film_shear(
    inputs: Mapping[str, Any], bore: _Bore, viscosity: float, density: float
) -> tuple[float, tuple[str, ...]]:
    if not any(key in inputs for key in VAPOUR_INPUTS):
        return inputs.get("shear", 0.0), ()
    if "shear" in inputs:
        raise InputError("cannot be given together with the vapour's flow, from which it is found", "shear")
    vapour = {key: _given(inputs, key) for key in VAPOUR_INPUTS}
    vapour["vapour_viscosity"] = _number(inputs, "vapour_viscosity") / _number(inputs, "vapour_density")
    drag = vapour_shear(**vapour, diameter=bore.diameter, viscosity=viscosity, density=density)
    return float(drag.shear), drag.warnings


def _pipe_re(inputs: Mapping[str, Any], bore: _Bore, hydraulic_diameter: float) -> float:
    if "velocity" in inputs and "flow_per_tube" in inputs:
        raise InputError("cannot be given together with flow_per_tube; keep one of them", "velocity")
    if "velocity" in inputs:
        mass_flux = _number(inputs, "velocity") * _number(inputs, "density")
        return mass_flux * hydraulic_diameter / _number(inputs, "viscosity")
    if "flow_per_tube" not in inputs:
        raise InputError("is missing; give it, or the velocity in the tubes", "flow_per_tube")
    return 4 * _number(inputs, "flow_per_tube") / (math.pi * bore.diameter * _number(inputs, "viscosity"))


def _pr(inputs: Mapping[str, Any]) -> float:
    return _number(inputs, "viscosity") * _number(inputs, "heat_capacity") / _number(inputs, "conductivity")


def _number(inputs: Mapping[str, Any], key: str) -> float:
    return float(positive(key, _given(inputs, key)))


def _given(inputs: Mapping[str, Any], key: str) -> Any:
    if key not in inputs:
        raise InputError("is missing, and the model needs it", key)
    return inputs[key]


_MODELS: Mapping[str, Callable[[Mapping[str, Any], _Bore], TubeSide]] = {
    "round": _round,
    "flat-oval": _flat_oval,
    "insert": _insert,
    "film": _film,
}
