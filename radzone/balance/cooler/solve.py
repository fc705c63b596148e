"""Solving coolers whole. The air side and the rows depend on each other, so they are solved in turn."""

from typing import NamedTuple

import numpy as np

from radzone.balance.cooler.air import AirSide, fan_velocity, moving_side, still_side, stream_of
from radzone.balance.cooler.conditions import Coolers, Objects, put, take
from radzone.balance.cooler.draught import MODEL_ERROR, Search, stack_of, surplus
from radzone.balance.cooler.duty import sides_for_duties
from radzone.balance.cooler.rows import UNSOLVED, AirStream, Rows, Start, rows_as_given, solve_rows
from radzone.constants import Floats, Ints
from radzone.exchange.fin_gap import FinGap
from radzone.model.case import Case
from radzone.model.conditions.air import has_fans_off, has_fans_on, is_moving
from radzone.notices import CalculationError
from radzone_geometry.errors import InputError

MOST_ROUNDS = 100
# At a pass's inlet, over the fluid's change. The error of the outlet is then about its square.
TOLERATED_JUMP = 1e-3
_FIRST_STATIONS, _MOST_STATIONS, _MOST_CROSS_SECTIONS_OF_ROWS = 6, 48, 500
_ROUNDS_TO_MEET_AN_OUTLET = 6  # by when the air side is near enough to tell
_SETTLED = 1e-7  # K
_GREATEST_GAIN = 0.2


class SolvedCoolers(NamedTuple):
    rows: Rows
    stream: AirStream
    air_side: Objects


def solve_coolers(gap: FinGap, coolers: Coolers) -> SolvedCoolers:
    """Each point with its case's air, or with no convection if it has none.

    One that needs more stations is solved again with them. One whose outlet cannot be met takes equal steps.
    """
    given = coolers.conditions
    points, rows = given.given_temperature.shape
    if not given.is_coupled.any():
        sides, none = np.empty(points, dtype=object), np.broadcast_to(np.nan, points)
        sides.fill(AirSide())
        return SolvedCoolers(rows_as_given(coolers), AirStream(none, none, none), sides)
    stations = np.array([_FIRST_STATIONS if has_circuit(case) else 1 for case in given.case])
    most = min(_MOST_STATIONS, _MOST_CROSS_SECTIONS_OF_ROWS // rows)
    solved = _settle(gap, coolers, stations.copy())
    while True:
        fluid = solved.rows.fluid
        is_rough = (
            (stations > 1)
            & (2 * stations <= most)
            & ~(solved.rows.converged & (fluid.jump <= TOLERATED_JUMP))
        )
        if not len(again := np.flatnonzero(is_rough | fluid.is_unmet)):
            break
        stations[again] = np.where(fluid.is_unmet, 1, 2 * stations)[again]
        put(solved, again, _settle(gap, take(coolers, again), stations[again]))
    for point in np.flatnonzero(~solved.rows.converged).tolist():
        side = solved.air_side[point]
        solved.air_side[point] = side._replace(fault=side.fault or CalculationError(UNSOLVED))
    return solved


def has_circuit(case: Case) -> bool:
    return case.process is not None and case.process.inlet is not None


def outlet_temperature(rows: Rows, stream: AirStream) -> Floats:
    return np.asarray(stream.inlet + rows.convection.sum(axis=-1) / np.abs(stream.capacity))


class _Trial:
    """What one point's air side is worked out from: the air's mean temperature, the metal's, and the flow."""

    def __init__(self, case: Case, leaning: float) -> None:
        air = case.air
        assert air is not None
        metal = sum(case.given_temperatures) / case.bundle.rows
        self._case, self._air, self._leaning, self._stack = case, air, leaning, stack_of(case, air, leaning)
        self._search = Search(self._stack, metal > air.temperature) if has_fans_off(air) else None
        self._assumed = [air.temperature if has_fans_on(air) else (air.temperature + metal) / 2, metal]
        self._last: list[tuple[float, float]] | None = None

    def side(self) -> AirSide:
        case, air, (mean, metal) = self._case, self._air, self._assumed
        try:
            if air.is_still:
                return still_side(case, air, metal)
            if self._search is None:
                return moving_side(case, air, fan_velocity(case, air), mean, metal, 1.0)
            return moving_side(case, air, self._search.velocity, mean, metal, 1 + MODEL_ERROR * self._leaning)
        except InputError as fault:
            return AirSide(fault=fault)

    def advance(self, side: AirSide, found: list[float], convection: list[float]) -> bool:
        """Take the temperatures that came out, and say whether all has settled."""
        pairs = list(zip(self._assumed, found, strict=True))
        is_settled = all(abs(new - old) <= _SETTLED for old, new in pairs)
        if self._search is None:
            self._assumed = list(map(_secant, pairs, self._last or pairs))
            self._last = pairs
            return is_settled
        self._assumed = found  # they move with the flow, which would mislead a secant
        if side.crossing is None:
            return True
        return self._search.advance(surplus(self._stack, side, convection, self._leaning)) and is_settled


def _secant(now: tuple[float, float], before: tuple[float, float]) -> float:
    """From two pairs of an assumed and a found value, the next to assume, held back from long strides."""
    gain = (now[1] - before[1]) / (now[0] - before[0]) if now[0] != before[0] else 0.0
    return now[0] + (now[1] - now[0]) / (1 - min(max(gain, -3.0), _GREATEST_GAIN))


def _settle(gap: FinGap, coolers: Coolers, stations: Ints) -> SolvedCoolers:
    given = coolers.conditions
    sides = np.fromiter(map(_given_side, given.case), object)
    measured = np.flatnonzero([case.air is not None and case.air.duty is not None for case in given.case])
    if len(measured):
        sides[measured] = np.fromiter(
            sides_for_duties(gap, take(coolers, measured), stations[measured]), object
        )
    trials = {
        point: _Trial(case, given.leaning[point])
        for point, case in enumerate(given.case)
        if case.air is not None and (case.air.is_still or is_moving(case.air))
    }
    points, start, solved = np.arange(len(sides)), Start.afresh(stations), None
    for rounds in range(MOST_ROUNDS):
        for point, trial in trials.items():
            sides[point] = trial.side()
        some = take(coolers, points)
        stream = stream_of(some.conditions, sides[points])
        rows = solve_rows(gap, some, stream, start)
        solved = solved or SolvedCoolers(rows, stream, sides)
        put(solved, points, SolvedCoolers(rows, stream, sides[points]))
        with np.errstate(all="ignore"):
            means = (stream.inlet + outlet_temperature(rows, stream)) / 2, rows.metal_temperature.mean(axis=1)
        is_open = rows.converged & np.isin(points, list(trials))
        is_open &= ~rows.fluid.is_unmet | (rounds < _ROUNDS_TO_MEET_AN_OUTLET)
        for at, found in zip(np.flatnonzero(is_open), np.column_stack(means)[is_open].tolist(), strict=True):
            side = sides[points[at]]
            is_open[at] = not (
                side.fault or trials[points[at]].advance(side, found, rows.convection[at].tolist())
            )
        points, start = points[is_open], take(rows.start, is_open)
        if not (trials := {point: trials[point] for point in points.tolist()}):
            break
    for point in trials:
        fault = CalculationError(
            f"the air side does not settle in {MOST_ROUNDS} rounds; give air.h and its flow"
        )
        sides[point] = AirSide(fault=fault)
    assert solved is not None
    return solved


def _given_side(case: Case) -> AirSide:
    return AirSide() if case.air is None or case.air.h is None else AirSide((case.air.h,), "given")
