"""The path from the process fluid to the fins' root: film, fouling and wall."""

import math
from typing import NamedTuple

from radzone.convection.tube_side.models import TubeSide, tube_side
from radzone.model.case import Case
from radzone.model.conditions import Process
from radzone_geometry.errors import InputError, require_count, require_positive

CARBON_STEEL = 50.0  # W/(m K)


class TubeWall(NamedTuple):
    """`resistance` is in K m/W. `h` is on the inner area, and is None without a process."""

    resistance: float = 0.0
    h: float | None = None
    warnings: tuple[str, ...] = ()


def tube_wall(case: Case) -> TubeWall:
    process = case.process
    if process is None:
        return TubeWall()
    inner = case.inner_diameter or case.tube.root_diameter
    h, warnings = process.h, tuple[str, ...]()
    if h is None:
        side = _modelled_side(case, process, inner)
        h, warnings = side.h, tuple(f"In the tubes, {text}." for text in side.warnings)
    metal = math.log(case.tube.root_diameter / inner) / 2 / (case.wall_conductivity or CARBON_STEEL)
    return TubeWall(((1 / h + process.fouling) / inner + metal) / math.pi, h, warnings)


def _modelled_side(case: Case, process: Process, inner_diameter: float) -> TubeSide:
    try:
        inputs = _with_flow_per_tube(dict(process.inputs), case.bundle.rows * case.bundle.tubes_per_row)
        return tube_side(str(process.model), inputs, inner_diameter=inner_diameter, length=case.length)
    except InputError as error:
        raise InputError(error.reason, f"process.{error.key or 'model'}") from None


def _with_flow_per_tube(inputs: dict[str, float | str], tubes: int) -> dict[str, float | str]:
    """A data sheet gives the whole flow, which the tubes of one pass share."""
    if "flow" not in inputs and "passes" not in inputs:
        return inputs
    for key in ("flow", "passes"):
        if key not in inputs:
            raise InputError("is missing; flow and passes go together", key)
    flow, passes = inputs.pop("flow"), inputs.pop("passes")
    require_positive("flow", flow)  # type: ignore[arg-type]
    require_count("passes", passes, tubes)  # type: ignore[arg-type]
    return inputs | {"flow_per_tube": float(flow) * int(passes) / tubes}
