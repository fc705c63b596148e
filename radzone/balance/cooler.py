"""Coolers as a balance: fluid, wall, fins, air, sun and radiation, row by row, at many points at once.

Heat flows are in W for a metre of one tube, and rows run from the bottom up.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from radzone.balance.network import Balance
from radzone.balance.terms.conductance import Conductance
from radzone.balance.terms.emission import emissive_power
from radzone.balance.terms.fins import Fins, fin_response
from radzone.balance.terms.radiation import Radiation
from radzone.balance.terms.source import Source
from radzone.balance.terms.stream import Stream
from radzone.balance.tube_wall import TubeWall
from radzone.constants import STEFAN_BOLTZMANN, Flags, Floats
from radzone.exchange.areas import Exchange
from radzone.exchange.fin_gap import FinGap
from radzone.exchange.planes import close_planes, row_losses
from radzone.model.case import Case, fin_conductivity, is_coupled

ByPoint = TypeVar("ByPoint", bound=tuple[Any, ...])


def take(arrays: ByPoint, points: Any) -> ByPoint:
    """Some of the points of a named tuple whose fields all run over points."""
    return type(arrays)(*(take(each, points) if isinstance(each, tuple) else each[points] for each in arrays))


class Conditions(NamedTuple):
    """What the balance needs of some cases with one row count."""

    case: NDArray[np.object_]
    is_coupled: Flags
    has_air: Flags
    emissivity: Floats
    emissivity_below: Floats
    emissivity_above: Floats
    below: Floats
    above: Floats
    given_temperature: Floats  # by row: of the fluid, or else of the wall
    wall_resistance: Floats  # from there to the root, in K m/W
    fin_conductivity: Floats
    row_length: Floats

    @classmethod
    def of(cls, cases: Sequence[Case], walls: Sequence[TubeWall]) -> Self:
        def numbers(case: Case, wall: TubeWall) -> tuple[Any, ...]:
            around = case.surroundings
            radiation = (
                case.finish.emissivity,
                around.emissivity_below,
                around.emissivity_above,
                around.below,
                around.above,
            )
            return (
                *radiation,
                case.given_temperatures,
                wall.resistance,
                fin_conductivity(case),
                case.row_length,
            )

        columns = (np.array(column, dtype=float) for column in zip(*map(numbers, cases, walls), strict=True))
        flags = np.array([(is_coupled(case), case.air is not None) for case in cases]).T
        return cls(np.fromiter(cases, object), *flags, *columns)


class Coolers(NamedTuple):
    """`exchange` has its planes closed, and `sun` is what each row absorbs."""

    conditions: Conditions
    exchange: Exchange
    sun: Floats

    @classmethod
    def of(cls, conditions: Conditions, with_black_planes: Exchange, sun: Floats) -> Self:
        return cls(
            conditions,
            close_planes(with_black_planes, conditions.emissivity_below, conditions.emissivity_above),
            sun,
        )


class AirStream(NamedTuple):
    h: Floats  # W/(m² K) on the finned area, before fin efficiency
    inlet: Floats
    capacity: Floats  # W/(m K); infinite if the air does not warm


class Rows(NamedTuple):
    """By point and row. `duty` = `convection` + `loss` + `to_other_rows` − sun, where the rows are solved."""

    wall_temperature: Floats
    radiating_temperature: Floats  # the uniform one at which the row would emit as it does
    air_temperature: Floats  # its mean through the row
    duty: Floats
    convection: Floats
    loss: Floats
    to_other_rows: Floats
    converged: Flags  # by point


def rows_as_given(coolers: Coolers) -> Rows:
    """With neither air nor a process, no temperature is unknown, and only the loss has a meaning."""
    given, wall = coolers.conditions, coolers.conditions.given_temperature
    loss, none = (
        row_losses(coolers.exchange, wall, given.below, given.above),
        np.broadcast_to(np.nan, wall.shape),
    )
    return Rows(wall, wall, none, none, none, loss, none, np.ones(len(wall), dtype=bool))


def solve_rows(gap: FinGap, coolers: Coolers, stream: AirStream) -> Rows:
    balance, fins = _assemble(gap, coolers, stream)
    values, converged = balance.solve()
    with np.errstate(all="ignore"):  # the numbers of a point that has not converged are never used
        metal, convection = fins.temperatures(values), fins.convection(values)
        mean = (metal**4 * fins.response.weights).sum(axis=-1) ** 0.25
        # Uniform fins give back their temperature unrounded, so that equal temperatures lose exactly nothing.
        radiating = np.where(np.ptp(metal, axis=-1) == 0, metal[..., 0], mean)
        power = STEFAN_BOLTZMANN * radiating**4
        return Rows(
            wall_temperature=values[:, fins.root],
            radiating_temperature=radiating,
            air_temperature=values[:, fins.air],
            duty=convection + values[:, fins.radiated],
            convection=convection,
            loss=row_losses(coolers.exchange, radiating, coolers.conditions.below, coolers.conditions.above),
            to_other_rows=(
                coolers.exchange.between("rows", "rows") * (power[..., None] - power[:, None])
            ).sum(axis=-1),
            converged=converged & (metal.min(axis=(1, 2)) >= 0),
        )


def _assemble(gap: FinGap, coolers: Coolers, stream: AirStream) -> tuple[Balance, Fins]:
    given = coolers.conditions
    temperature, resistance = given.given_temperature, given.wall_resistance[:, None]
    inlet, capacity = stream.inlet[:, None], stream.capacity[:, None]
    (points, rows), datum = temperature.shape, temperature[:, :1]
    hottest = np.column_stack([temperature, given.below, given.above, inlet]).max(axis=1, keepdims=True) + 1
    response = fin_response(gap, given.emissivity, stream.h, given.fin_conductivity)

    balance, is_unwarmed = Balance(points), np.isinf(capacity)
    root = balance.nodes(temperature, held=resistance == 0, scale=hottest)
    air = balance.nodes(np.tile(inlet, rows), held=is_unwarmed, scale=hottest)
    radiated = balance.nodes(np.zeros(rows), scale=STEFAN_BOLTZMANN * hottest**4)
    powers = {
        "rows": balance.nodes(emissive_power(temperature, datum)[0], scale=STEFAN_BOLTZMANN * hottest**4),
        "below": balance.nodes(emissive_power(given.below[:, None], datum)[0], held=True),
        "above": balance.nodes(emissive_power(given.above[:, None], datum)[0], held=True),
    }
    fins = Fins(root, air, radiated, powers["rows"], response, datum)
    balance.terms += [
        fins,
        Radiation(coolers.exchange, powers, "rows", radiated),
        Source(radiated, coolers.sun),
    ]
    if resistance.any():
        fluid = balance.nodes(temperature, held=True)
        balance.terms.append(Conductance(fluid, root, 1 / np.where(resistance == 0, np.inf, resistance)))
    if not is_unwarmed.all():
        borders = balance.nodes(np.tile(inlet, rows + 1), held=is_unwarmed | (np.arange(rows + 1) == 0))
        overall = response.conductance / (1 + resistance * response.conductance)
        balance.terms.append(Stream(borders, air, np.where(is_unwarmed, 0.0, capacity), overall / capacity))
    return balance, fins
