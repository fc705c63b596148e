"""The air's h for each way of describing it: given, from a duty, from a face velocity, or in still air.

Where h depends on the temperatures that come out, the balance is solved again until they settle.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from radzone.balance.cooler import AirStream, Coolers, Rows, rows_as_given, solve_rows, take
from radzone.constants import Floats, Ints
from radzone.convection.air import AIR_TEMPERATURES, ATMOSPHERE, AirProperties, air_properties
from radzone.convection.air_side.forced import air_side
from radzone.convection.air_side.still_air import still_air
from radzone.convection.values import figure
from radzone.exchange.fin_gap import FinGap
from radzone.model.case import Case
from radzone.model.conditions import AIR_PROPERTIES, Air
from radzone.notices import CalculationError
from radzone_geometry.errors import InputError, under_key

GREATEST_H = 1e5  # W/(m² K); a duty that needs more is refused
MOST_ROUNDS = 100
_SETTLED = 1e-9  # K
_GREATEST_GAIN = 0.2
UNSOLVED = "the rows' heat balance does not converge; check the units of h, the conductivities and the sun"


class AirSide(NamedTuple):
    """At one point. `refusal` says why no h gives the duty, and h is then the nearest. A `fault` is fatal."""

    h: float = 0.0
    source: str = "no air"
    capacity: float = math.inf
    warnings: tuple[str, ...] = ()
    refusal: str | None = None
    fault: InputError | CalculationError | None = None


class SolvedCoolers(NamedTuple):
    rows: Rows
    stream: AirStream
    air_side: NDArray[np.object_]


def solve_coolers(gap: FinGap, coolers: Coolers) -> SolvedCoolers:
    """Each point with its case's air, or with no convection if it has none."""
    given = coolers.conditions
    sides = np.empty(len(given.below), dtype=object)
    sides.fill(AirSide())
    if not given.is_coupled.any():
        return SolvedCoolers(rows_as_given(coolers), _stream(given.below, 0.0), sides)
    airs: list[Air | None] = [case.air for case in given.case]
    inlet = np.array(
        [below if air is None else air.temperature for air, below in zip(airs, given.below, strict=True)]
    )
    for point, air in enumerate(airs):
        if air is not None and air.h is not None:
            sides[point] = AirSide(air.h, "given")
    if len(measured := np.flatnonzero([air is not None and air.duty is not None for air in airs])):
        sides[measured] = np.fromiter(_for_duties(gap, take(coolers, measured), inlet[measured]), object)
    solved = _settle(gap, coolers, inlet, sides)
    for point in np.flatnonzero(~solved.rows.converged).tolist():
        sides[point] = sides[point]._replace(fault=sides[point].fault or CalculationError(UNSOLVED))
    return solved


def _stream(inlet: Floats, h: Floats | float, capacity: Floats | float = math.inf) -> AirStream:
    return AirStream(*np.broadcast_arrays(h, inlet, capacity))


def _settle(gap: FinGap, coolers: Coolers, inlet: Floats, sides: NDArray[np.object_]) -> SolvedCoolers:
    """A correlation takes the mean temperature of forced air, or that of the wall in still air."""
    cases = coolers.conditions.case
    is_still = np.array([case.air is not None and case.air.is_still for case in cases])
    unsettled = is_still | np.array([case.air is not None and bool(case.air.face_velocity) for case in cases])
    assumed = np.where(is_still, coolers.conditions.given_temperature[:, 0], inlet)
    last_assumed = last_found = assumed
    for _ in range(MOST_ROUNDS):
        for point in np.flatnonzero(unsettled):
            try:
                sides[point] = (_still if is_still[point] else _forced)(cases[point], float(assumed[point]))
            except InputError as fault:
                sides[point], unsettled[point] = AirSide(fault=fault), False
        stream = _stream(inlet, *np.array([(side.h, side.capacity) for side in sides], dtype=float).T)
        rows = solve_rows(gap, coolers, stream)
        with np.errstate(all="ignore"):
            found = np.where(
                is_still, rows.wall_temperature[:, 0], (inlet + outlet_temperature(rows, stream)) / 2
            )
            unsettled &= rows.converged & (np.abs(found - assumed) > _SETTLED)
            # The secant method, held back from long strides.
            gain = np.where(assumed != last_assumed, (found - last_found) / (assumed - last_assumed), 0.0)
            last_assumed, last_found = assumed, found
            assumed = assumed + (found - assumed) / (1 - np.minimum(gain, _GREATEST_GAIN))
        if not unsettled.any():
            break
    for point in np.flatnonzero(unsettled):
        sides[point] = AirSide(
            fault=CalculationError(f"the air's h does not settle in {MOST_ROUNDS} rounds; give air.h instead")
        )
    return SolvedCoolers(rows, stream, sides)


def outlet_temperature(rows: Rows, stream: AirStream) -> Floats:
    return np.asarray(stream.inlet + rows.convection.sum(axis=-1) / stream.capacity)


def _for_duties(gap: FinGap, coolers: Coolers, inlet: Floats) -> list[AirSide]:
    from scipy.optimize.elementwise import find_root

    wanted, every = np.array([case.air.duty for case in coolers.conditions.case]), np.arange(len(inlet))

    def excess(h: Floats, points: Ints) -> Floats:
        some = take(coolers, points := points.astype(int))  # scipy hands them back as floats
        rows = solve_rows(gap, some, _stream(inlet[points], h))
        duty = rows.duty.sum(axis=-1) * some.conditions.row_length
        return np.where(rows.converged, duty - wanted[points], np.nan)

    # The first of these with the duty on its other side, from no convection, brackets the root.
    trials = np.concatenate([[0.0], np.logspace(0, math.log10(GREATEST_H), 6)])
    excesses = excess(np.repeat(trials, len(every)), np.tile(every, len(trials))).reshape(len(trials), -1)
    crossed = (excesses[1:] * excesses[0] <= 0) & (excesses[1:] != excesses[0])
    high, rooted = crossed.argmax(axis=0) + 1, np.flatnonzero(crossed.any(axis=0))
    h = np.full(len(every), np.nan)
    if len(rooted):
        bracket = trials[high[rooted] - 1], trials[high[rooted]]
        h[rooted] = find_root(excess, bracket, args=(rooted,), tolerances={"xatol": 1e-13, "xrtol": 1e-13}).x
    return list(map(_duty_side, h, wanted, excesses[0] + wanted, excesses[-1] + wanted))


def _duty_side(h: float, duty: float, alone: float, reached: float) -> AirSide:
    """`alone` is the duty with no convection, and `reached` that with the greatest h."""
    side = AirSide(source="from the duty")
    if math.isfinite(h):
        return side._replace(h=float(h))
    if not (alone - duty) * (reached - duty) >= 0:
        return side._replace(fault=CalculationError(UNSOLVED))
    if math.isclose(alone, reached, rel_tol=1e-9):
        return side._replace(
            refusal="cannot give h, since the tubes are at the air's temperature; give h instead"
        )
    if abs(reached - duty) < abs(alone - duty):
        return side._replace(
            h=GREATEST_H,
            refusal=f"is {figure(duty)} W, and even h = {GREATEST_H:,.0f} W/(m² K) gives only "
            f"{figure(reached)} W; check the duty and the temperatures",
        )
    return side._replace(
        refusal=f"is {figure(duty)} W, {'less' if duty < alone else 'more'} than the {figure(alone)} W of "
        "radiation alone (loss less sun), so convection would have to run from cold to hot; "
        "check the duty, its sign and the emissivity"
    )


def _forced(case: Case, mean: float) -> AirSide:
    air = case.air
    assert air is not None
    mass_flux = _properties(air, air.temperature).density * (air.face_velocity or 0.0)
    properties = _properties(air, mean)
    with under_key("air"):
        velocity = mass_flux / properties.density
        side = air_side(
            case.tube, case.bundle, face_velocity=velocity, air=properties, correlation=air.correlation
        )
    width = math.inf if case.is_lone_tube else case.bundle.transverse_pitch
    warnings = side.warnings + AIR_TEMPERATURES.warnings(mean, "the formulas for its properties")
    return AirSide(side.h, side.correlation, mass_flux * width * properties.heat_capacity, warnings)


def _still(case: Case, wall: float) -> AirSide:
    air, tube = case.air, case.tube
    assert air is not None
    free = still_air(tube.fin_diameter, wall, air.temperature, air.pressure or ATMOSPHERE)
    h = free.h * tube.envelope_area / tube.finned_area
    return AirSide(h, "Churchill–Chu on the envelope", warnings=free.warnings)


def _properties(air: Air, temperature: float) -> AirProperties:
    given = {name: getattr(air, name) for name in AIR_PROPERTIES if getattr(air, name) is not None}
    standard = air_properties(temperature, air.pressure or ATMOSPHERE)
    return replace(standard, **given) if given else standard
