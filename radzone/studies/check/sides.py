"""A solved cooler's air side and tube side, as an engineer reads them."""

import math
from typing import Any

import numpy as np

from radzone.balance.cooler.air import AirSide
from radzone.balance.cooler.conditions import take
from radzone.balance.cooler.solve import outlet_temperature
from radzone.balance.cooler.tube_wall import TubeWall
from radzone.convection.air_side.draught import acceleration, velocity_head
from radzone.convection.fins import fin_efficiency, surface_efficiency
from radzone.model.case import Case, fin_conductivity
from radzone.model.conditions.air import FAN_EFFICIENCY, Air, has_fans_on
from radzone.studies.check.result import AirResult, ColdestWall, ProcessResult
from radzone.studies.evaluation.evaluate import Evaluation


def air_result(case: Case, air: Air, found: Evaluation) -> AirResult:
    conductivity, side, solved = fin_conductivity(case), found.best.air_side[0], found.best
    outlet = outlet_temperature(solved.rows, solved.stream).item()
    return AirResult(
        h=side.mean_h,
        source=side.source,
        fin_efficiency=float(np.mean(fin_efficiency(case.tube, solved.stream.h[0], conductivity))),
        fin_conductivity=None if conductivity == math.inf or case.tube.is_bare else conductivity,
        outlet_temperature=outlet if side.crossing else None,
        **_flow(case, air, side, outlet),
    )


def _flow(case: Case, air: Air, side: AirSide, outlet: float) -> dict[str, Any]:
    if (crossing := side.crossing) is None:
        at_rest = ("face_velocity", "reynolds", "flow", "volume_flow", "pressure_drop")
        return {} if air.draught_height is None else dict.fromkeys(at_rest, 0.0)
    velocity = math.copysign(crossing.velocity, side.capacity)
    found = {"face_velocity": air.face_velocity or velocity, "reynolds": crossing.re}
    if case.is_lone_tube:
        return found
    friction, volume = crossing.friction(), velocity * case.face_area
    drop = friction.drop + acceleration(crossing.air, outlet)
    static = drop + (air.loss_coefficient or 0.0) * velocity_head(crossing.air)
    return found | {
        "flow": crossing.air.mass_flux * case.face_area,
        "volume_flow": volume,
        "pressure_drop": drop,
        "pressure_drop_source": friction.source,
        "fan_power": static * volume / (air.fan_efficiency or FAN_EFFICIENCY) if has_fans_on(air) else None,
    }


def process_result(found: Evaluation) -> ProcessResult:
    wall: TubeWall = found.conditions.wall[0]
    fluid = take(found.best.rows.fluid, 0)
    return ProcessResult(
        outlet_temperature=float(fluid.outlet),
        passes=len(wall.passes),
        capacity_rate=1 / float(fluid.warming) if fluid.warming else None,
        reynolds=wall.re,
        pressure_drop=wall.pressure_drop,
    )


def coldest_wall(case: Case, critical: float | None, found: Evaluation) -> ColdestWall:
    fluid = take(found.best.rows.fluid, 0)
    return ColdestWall(
        temperature=float(fluid.coldest_wall),
        row=int(fluid.coldest_row),
        position=float(fluid.coldest_place) * case.length,
        margin=None if critical is None else float(fluid.coldest_wall) - critical,
    )


def overall_u(case: Case, found: Evaluation) -> dict[str, float]:
    """From the fluid to the air, by conduction and convection alone."""
    wall: TubeWall = found.conditions.wall[0]
    h, tube = found.best.stream.h[0], case.tube
    outside = h * tube.finned_area * surface_efficiency(tube, h, fin_conductivity(case))
    conductance = np.mean(outside / (1 + outside * (wall.bond + np.array(wall.to_outside(len(h))))))
    return {"finned": float(conductance / tube.finned_area), "bare": float(conductance / tube.bare_area)}
