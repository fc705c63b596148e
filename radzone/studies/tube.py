"""The tube-side models as users call them: from Python, and over a list of Reynolds numbers."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import wraps
from typing import Any, ParamSpec, Protocol, TypeVar

from radzone.convection.tube_side import film, inserts, ribs, smooth, vapour
from radzone.convection.tube_side.models import VAPOUR_INPUTS
from radzone.notices import warn
from radzone_geometry.errors import InputError


class _Result(Protocol):
    @property
    def warnings(self) -> tuple[str, ...]: ...


Arguments = ParamSpec("Arguments")
AnyResult = TypeVar("AnyResult", bound=_Result)


def _with_warnings(model: Callable[Arguments, AnyResult]) -> Callable[Arguments, AnyResult]:
    """A model only returns its warnings, so that a study can gather them. Its public form raises them too."""

    @wraps(model)
    def public(*args: Arguments.args, **kwargs: Arguments.kwargs) -> AnyResult:
        result = model(*args, **kwargs)
        warn(result.warnings)
        return result

    public.__module__ = __name__  # where pickle will look for it
    return public


round_tube = _with_warnings(smooth.round_tube)
flat_oval_tube = _with_warnings(smooth.flat_oval_tube)
insert_tube = _with_warnings(inserts.insert_tube)
ribbed_tube = _with_warnings(ribs.ribbed_tube)
falling_film = _with_warnings(film.falling_film)
vapour_shear = _with_warnings(vapour.vapour_shear)

_MODELS: Mapping[str, Callable[..., Any]] = {
    "round": smooth.round_tube,
    "flat-oval": smooth.flat_oval_tube,
    "insert": inserts.insert_tube,
    "ribbed": ribs.ribbed_tube,
    "film": film.falling_film,
}
_VAPOUR_ONLY = (*VAPOUR_INPUTS, "diameter")


@dataclass(frozen=True, kw_only=True)
class TubePoint:
    """What a model gives at one Re. Quantities that it does not give are left out of `values`."""

    re: float
    values: Mapping[str, float]
    warnings: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class TubeTable:
    """`inputs` hold for every point, defaults included. `warnings` sum up those of the points."""

    model: str
    inputs: Mapping[str, float | str]
    points: tuple[TubePoint, ...]
    warnings: tuple[str, ...]


def tube_table(model: str, res: Sequence[float], given: Mapping[str, float | str]) -> TubeTable:
    """One model at each Re. A film's shear may be given as the inputs of `vapour_shear`."""
    function = _MODELS[model]
    arguments = {key: value for key, value in given.items() if key not in _VAPOUR_ONLY}
    vapour_values: dict[str, Any] = {}
    vapour_warnings: tuple[str, ...] = ()
    if len(arguments) < len(given):
        drag = _vapour_drag(given)
        arguments["shear"] = float(drag.shear)
        vapour_values = {"vapour_stress": drag.stress, "vapour_friction": drag.friction}
        vapour_warnings = drag.warnings

    def point(re: float) -> TubePoint:
        values = asdict(function(re, **arguments)) | vapour_values
        warnings = values.pop("warnings") + vapour_warnings
        return TubePoint(re=re, values=_without_none(values), warnings=warnings)

    warnings = function(res, **arguments).warnings + vapour_warnings
    points = tuple(map(point, res))
    used = _defaults(function) | dict(given)
    inputs = {key: value for key, value in used.items() if key not in points[0].values}
    warn(warnings)
    return TubeTable(model=model, inputs=inputs, points=points, warnings=warnings)


def _vapour_drag(given: Mapping[str, Any]) -> vapour.VapourShear:
    if "shear" in given:
        raise InputError("cannot be given together with the vapour's flow, from which it is found", "shear")
    needed = (*_VAPOUR_ONLY, "viscosity", "density")
    for key in needed:
        if key not in given:
            raise InputError("is missing, and the vapour's shear needs it", key)
    return vapour.vapour_shear(**{key: given[key] for key in needed})


def _defaults(function: Callable[..., Any]) -> dict[str, Any]:
    parameters = inspect.signature(function).parameters.values()
    return _without_none({each.name: each.default for each in parameters if each.default is not each.empty})


def _without_none(values: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}
