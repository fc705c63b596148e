"""The tube side of a case: its passes, its flow, and the path from the fluid to the fins' root."""

import math
from typing import Any, NamedTuple

from radzone.convection.tube_side.models import smooth_flow, tube_side
from radzone.convection.tube_side.smooth import FLATTENING
from radzone.model.case import Case, tube_count
from radzone.model.conditions.process import FLOWS, Process, rows_of_passes
from radzone.model.materials import CARBON_STEEL
from radzone_geometry.errors import InputError


class TubeWall(NamedTuple):
    """Resistances are in K m/W. Without a process, only the fins' bond has one."""

    bond: float = 0.0
    metal: float = 0.0
    film: tuple[float, ...] = ()  # with its fouling, by row from the bottom
    passes: tuple[float, ...] = ()  # the rows in each, from the top
    h: float | None = None  # the mean, on the inner area
    capacity_rate: float | None = None  # W/K, of the flow that is given
    re: float | None = None  # in the first pass
    pressure_drop: float | None = None
    warnings: tuple[str, ...] = ()

    def to_outside(self, rows: int) -> list[float]:
        """By row, from the fluid to the tube's outer wall."""
        return [film + self.metal for film in self.film] or [0.0] * rows


class _Pass(NamedTuple):
    h: float
    re: float | None = None
    pressure_drop: float | None = None
    warnings: tuple[str, ...] = ()


def tube_wall(case: Case) -> TubeWall:
    process, rows, root = case.process, case.bundle.rows, case.tube.root_diameter
    bond = case.bond_resistance / (math.pi * root)
    if process is None:
        return TubeWall(bond)
    inner, passes = case.inner_diameter or root, rows_of_passes(process, rows, tube_count(case))
    first_tubes = passes[0] * case.row_length / case.length
    flow = _flow(process, first_tubes, inner)
    sides = {size: _pass(case, process, first_tubes, passes[0] / size) for size in dict.fromkeys(passes)}
    # Passes that differ take whole rows.
    by_row = [sides[size] for size in passes[::-1] for _ in range(int(size))]
    h = [side.h for side in by_row] if len(sides) > 1 else [sides[passes[0]].h] * rows
    metal = math.log(root / inner) / (2 * math.pi * (case.wall_conductivity or CARBON_STEEL))
    drops = [sides[size].pressure_drop for size in passes]
    return TubeWall(
        bond=bond,
        metal=metal,
        film=tuple((1 / each + process.fouling) / (math.pi * inner) for each in h),
        passes=passes,
        h=h[0] if len(sides) == 1 else sum(h) / rows,
        capacity_rate=flow and process.inputs.get("heat_capacity") and flow * process.inputs["heat_capacity"],
        re=sides[passes[0]].re,
        pressure_drop=None if None in drops else math.fsum(filter(None, drops)),
        warnings=tuple(f"In the tubes, {text}." for side in sides.values() for text in side.warnings),
    )


def _flow(process: Process, first_tubes: float, inner: float) -> float | None:
    """Through all the bundles, in kg/s."""
    inputs: dict[str, float] = dict(process.inputs)
    if "velocity" in inputs and "density" in inputs:
        bore = math.pi * inner**2 / 4 * (FLATTENING if process.model == "flat-oval" else 1.0)
        return inputs["velocity"] * inputs["density"] * bore * first_tubes
    return inputs["flow_per_tube"] * first_tubes if "flow_per_tube" in inputs else inputs.get("flow")


def _pass(case: Case, process: Process, first_tubes: float, faster: float) -> _Pass:
    """One in which the fluid runs `faster` times as fast as in the first."""
    inputs: dict[str, Any] = {
        name: value * faster if name in FLOWS else value
        for name, value in process.inputs.items()
        if name not in ("passes", "rows_per_pass")
    }
    if "flow" in inputs:
        inputs["flow_per_tube"] = inputs.pop("flow") / first_tubes
    bore = {"inner_diameter": case.inner_diameter or 0.0, "length": case.length}
    try:
        if process.h is None:
            side = tube_side(str(process.model), inputs, **bore)
            return _Pass(side.h, side.re, side.pressure_drop, side.warnings)
        has_flow = "flow_per_tube" in inputs or {"velocity", "density"} <= inputs.keys()
        has_friction = has_flow and case.inner_diameter and "viscosity" in inputs
        return _Pass(process.h, *smooth_flow(inputs, **bore)) if has_friction else _Pass(process.h)
    except InputError as error:
        raise InputError(error.reason, f"process.{error.key or 'model'}") from None
