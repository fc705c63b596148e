"""What the balance needs of some coolers, as named tuples whose fields all run over points."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from radzone.balance.cooler.tube_wall import TubeWall
from radzone.constants import Flags, Floats, Ints
from radzone.exchange.areas import Exchange
from radzone.exchange.planes import close_planes
from radzone.model.case import Case, is_coupled, temperature_above

ByPoint = TypeVar("ByPoint", bound=tuple[Any, ...])
Objects = NDArray[np.object_]


def take(arrays: ByPoint, points: Any) -> ByPoint:
    return type(arrays)(*(take(each, points) if isinstance(each, tuple) else each[points] for each in arrays))


def joined(parts: Sequence[ByPoint]) -> ByPoint:
    fields = zip(*parts, strict=True)
    return type(parts[0])(
        *(joined(each) if isinstance(each[0], tuple) else np.concatenate(each) for each in fields)
    )


def put(arrays: ByPoint, points: Ints, new: ByPoint) -> None:
    for each, own in zip(arrays, new, strict=True):
        if isinstance(each, tuple):
            put(each, points, own)
        else:
            each[points] = own


class Conditions(NamedTuple):
    """Of cases with one row count."""

    case: Objects
    wall: Objects
    is_coupled: Flags
    has_air: Flags
    emissivity: Floats
    emissivity_below: Floats
    emissivity_above: Floats
    below: Floats
    above: Floats
    given_temperature: Floats  # by row: of the wall, or of the fluid if it took equal steps
    row_length: Floats
    leaning: Floats  # −1 takes what is unknown of a natural draught at its worst, and 1 at its best

    @classmethod
    def of(cls, cases: Sequence[Case], walls: Sequence[TubeWall]) -> Self:
        def numbers(case: Case) -> tuple[Any, ...]:
            around = case.surroundings
            emissivities = case.finish.emissivity, around.emissivity_below, around.emissivity_above
            temperatures = around.below, temperature_above(case), case.given_temperatures
            return *emissivities, *temperatures, case.row_length, 0.0

        columns = (np.array(column, dtype=float) for column in zip(*map(numbers, cases), strict=True))
        flags = np.array([(is_coupled(case), case.air is not None) for case in cases]).T
        return cls(np.fromiter(cases, object), np.fromiter(walls, object), *flags, *columns)


class Coolers(NamedTuple):
    """`exchange` has its planes closed, and `sun` is what each row absorbs."""

    conditions: Conditions
    exchange: Exchange
    sun: Floats

    @classmethod
    def of(cls, conditions: Conditions, with_black_planes: Exchange, sun: Floats) -> Self:
        closed = close_planes(with_black_planes, conditions.emissivity_below, conditions.emissivity_above)
        return cls(conditions, closed, sun)
