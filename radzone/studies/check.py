"""The radiant loss of one cooler with its real fins, and the error of each shortcut."""

import math
from dataclasses import replace

import numpy as np

from radzone.balance.air import SolvedCoolers, outlet_temperature, solve_coolers
from radzone.balance.cooler import Conditions, Coolers, take
from radzone.balance.tube_wall import TubeWall
from radzone.constants import Floats
from radzone.convection.fins import fin_efficiency
from radzone.cores import one_blas_thread
from radzone.exchange.shortcuts import METHODS
from radzone.exchange.tracer.tracing import Tracing, estimate
from radzone.model.case import Case, fin_conductivity, is_coupled
from radzone.model.conditions import Air
from radzone.model.varying import require_case
from radzone.notices import Progress, no_progress, warn
from radzone.studies import check_words
from radzone.studies.check_result import AirResult, CheckResult, MethodLoss, PlausibleShare, RowLoss
from radzone.studies.evaluation.evaluate import Evaluation, Request, evaluate
from radzone.studies.evaluation.points import Points
from radzone.studies.evaluation.remarks import Remarks

# In W/(m² K) on the finned area. They show how much the share depends on h, and predict nothing.
PLAUSIBLE_H = {0.3: "fans off", 1.0: "fans off", 5.0: "slow fans", 15.0: "fans on", 40.0: "fans on"}


def check(
    case: Case,
    *,
    seed: int = 0,
    tolerance: float = 1e-3,
    threads: int | None = None,
    progress: Progress = no_progress,
) -> CheckResult:
    """The radiant loss of a case in W, by tracing its real fins and by five shortcuts.

    The trace runs until the loss's standard error is `tolerance` of the gross exchange. It uses all cores
    unless `threads` says otherwise, and a `seed` gives the same result on any number of them. `progress` is
    called with the rays done and the rays expected.

    >>> from radzone.files.toml.case import read_case
    >>> from radzone.files.examples import example_path
    >>> result = check(read_case(example_path("cooler")))
    >>> round(result.loss, -2), round(result.effective_emissivity, 3)
    (8100.0, 0.394)
    """
    require_case(case)
    tracing = Tracing(seed=seed, tolerance=tolerance, threads=threads, progress=progress)
    request = Request(METHODS, tracing, more_emissivities=case.finish.emissivity_range or ())
    points, remarks = Points.of_case(case), Remarks(1)
    with one_blas_thread():
        found = list(evaluate(points, request, remarks))
        status, *warnings = remarks.distinct[remarks.codes[0]]
        if status in remarks.faults:
            raise remarks.faults[status]
        result = replace(_result(case, points.walls[0], found[0], tracing), warnings=tuple(warnings))
    warn(warnings)
    return replace(result, verdict=check_words.verdict(result))


def _result(case: Case, wall: TubeWall, found: Evaluation, tracing: Tracing) -> CheckResult:
    gap, rows, traces = found.gap, found.best.rows, found.traces[0]
    loss, convection, duty = (found.in_watts(flow).item() for flow in (rows.loss, rows.convection, rows.duty))
    sun = estimate(traces.sun.replicates.sum(axis=-1) * case.row_length)
    difference = _temperature_difference(case, rows.wall_temperature)
    return CheckResult(
        case=case,
        effective_emissivity=float(gap.effective_emissivity(case.finish.emissivity)),
        handbook_emissivity=float(gap.handbook_emissivity(case.finish.emissivity)),
        opacity=gap.opacity,
        view_factor=gap.view_factor,
        methods={name: _method(name, case, found, loss) for name in METHODS},
        rows=_rows(case, found),
        loss_range=_loss_range(case, wall, found, loss),
        assumed_deviation=None if case.assumed_loss is None else _ratio(case.assumed_loss - loss, loss),
        temperature_difference=difference,
        radiant_h={name: _ratio(loss, area * difference) for name, area in case.areas.items()},
        sun_absorbed=float(sun.mean),
        sun_standard_error=float(sun.standard_error),
        convection=None if case.air is None else convection,
        radiant_share=None if case.air is None else _ratio(loss, loss + convection),
        duty=duty if is_coupled(case) else None,
        air=None if case.air is None else _air(case, found.best),
        process_h=wall.h,
        plausible_shares=_plausible_shares(case, wall, found) if case.air is None else (),
        seed=int(tracing.seed),
        tolerance=tracing.tolerance,
        rays=traces.sun.rays + max(traced.rays for traced in traces.fins),
        assumptions=check_words.assumptions(case),
    )


def _method(name: str, case: Case, found: Evaluation, real: float) -> MethodLoss:
    own = found.solved[name]
    loss, notes = (
        found.in_watts(own.rows.loss).item(),
        check_words.method_notes(name, case, found.gap.opacity),
    )
    return MethodLoss(
        loss=loss,
        deviation=_ratio(loss - real, real),
        standard_error=found.standard_error.item() if name == "fins" else None,
        notes=notes + (("cannot match the duty with any h",) if own.air_side[0].refusal else ()),
    )


def _rows(case: Case, found: Evaluation) -> tuple[RowLoss, ...]:
    rows = take(found.best.rows, 0)
    flows = {"loss": rows.loss, "sun_absorbed": found.sun[0]}
    temperatures = {
        "wall_temperature": rows.wall_temperature,
        "radiating_temperature": rows.radiating_temperature,
    }
    if is_coupled(case):
        flows |= {"to_other_rows": rows.to_other_rows, "duty": rows.duty}
    if case.air is not None:
        flows["convection"], temperatures["air_temperature"] = rows.convection, rows.air_temperature
    if case.process is not None:
        temperatures["fluid_temperature"] = np.array(case.given_temperatures)
    columns = temperatures | {name: flow * case.row_length + 0.0 for name, flow in flows.items()}
    return tuple(
        RowLoss(**{name: float(column[row]) for name, column in columns.items()})
        for row in range(case.bundle.rows)
    )


def _solve_variants(cases: list[Case], traces: list[int], wall: TubeWall, found: Evaluation) -> SolvedCoolers:
    """Variants of the case that need no new rays. Each takes one of the traces of its fins."""
    fins = [found.traces[0].fins[index].replicates for index in traces]
    exchange = fins[0].with_areas(np.array([each.areas.mean(axis=0) for each in fins]))
    conditions = Conditions.of(cases, [wall] * len(cases))
    return solve_coolers(found.gap, Coolers.of(conditions, exchange, found.sun[[0] * len(cases)]))


def _loss_range(case: Case, wall: TubeWall, found: Evaluation, typical: float) -> tuple[float, float] | None:
    if case.finish.emissivity_range is None:
        return None
    ends = [
        replace(case, finish=replace(case.finish, emissivity=end)) for end in case.finish.emissivity_range
    ]
    solved = _solve_variants(ends, [1, 2], wall, found)
    for fault in filter(None, (side.fault for side in solved.air_side)):
        raise fault
    losses = [typical, *found.in_watts(solved.rows.loss).tolist()]
    return min(losses), max(losses)


def _air(case: Case, solved: SolvedCoolers) -> AirResult:
    conductivity, side = fin_conductivity(case), solved.air_side[0]
    is_forced = case.air is not None and case.air.face_velocity
    return AirResult(
        h=side.h,
        source=side.source,
        fin_efficiency=float(fin_efficiency(case.tube, side.h, conductivity)),
        fin_conductivity=None if conductivity == math.inf or case.tube.is_bare else conductivity,
        outlet_temperature=outlet_temperature(solved.rows, solved.stream).item() if is_forced else None,
    )


def _plausible_shares(case: Case, wall: TubeWall, found: Evaluation) -> tuple[PlausibleShare, ...]:
    """With the air at the temperature of the surroundings below, from where a cooler draws it."""
    temperature = case.surroundings.below
    if min(temperature, *case.given_temperatures) == 0:  # as in space, where there is no air
        return ()
    airs = {Air(temperature=temperature): "still air, a low estimate"} if case.is_lone_tube else {}
    airs |= {Air(temperature=temperature, h=h): source for h, source in PLAUSIBLE_H.items()}
    solved = _solve_variants([replace(case, air=air) for air in airs], [0] * len(airs), wall, found)
    flows = (found.in_watts(flow).tolist() for flow in (solved.rows.loss, solved.rows.convection))
    return tuple(
        PlausibleShare(
            h=side.h, source=source, convection=convection, radiant_share=_ratio(loss, loss + convection)
        )
        for side, source, loss, convection in zip(solved.air_side, airs.values(), *flows, strict=True)
        if side.fault is None  # a guess that cannot be solved must not cost the user the case itself
    )


def _temperature_difference(case: Case, walls: Floats) -> float:
    """From the mean wall to the mean of the sides that the bundle can see."""
    around = case.surroundings
    sides = [(around.below, around.emissivity_below), (around.above, around.emissivity_above)]
    seen = [kelvin for kelvin, emissivity in sides if emissivity > 0 or case.bundle.sides == "open"]
    difference = float(np.subtract.outer(walls, seen or [around.below, around.above]).mean())
    return difference if abs(difference) > 1e-9 else 0.0  # else rounding would pass for a difference


def _ratio(part: float, whole: float) -> float | None:
    return part / whole + 0.0 if whole else None
