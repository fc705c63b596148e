"""The fluid's way through a bundle, as equations for its temperature at stations along the tubes.

The stations are Gauss–Lobatto points, so they include both ends, and the temperature is a polynomial through
them. The inlet of a pass is imposed weakly. That conserves energy exactly and stays stable at any flow. The
jump that is left at an inlet shows whether there are stations enough.
"""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from radzone.constants import Floats, Ints

# With more passes in a row, their mean is as good as uniform along the tubes.
_MOST_PASSES_PER_ROW = 4
PLACES = np.linspace(0, 1, 201)  # along the tubes, at which the coldest wall is looked for


class Stations(NamedTuple):
    weights: Floats  # of the mean over the length
    slope: Floats  # from values at the stations to their derivative there
    to_places: Floats  # and to values at `PLACES`


@cache
def stations_of(count: int) -> Stations:
    if count == 1:
        return Stations(np.ones(1), np.zeros((1, 1)), np.ones((len(PLACES), 1)))
    last = np.eye(count)[-1]
    inner = legendre.legroots(legendre.legder(last)).real  # newer NumPy gives real roots a complex type
    x = np.concatenate([[-1.0], np.sort(inner), [1.0]])
    height = legendre.legval(x, last)
    slope = 2 * np.outer(height, 1 / height) / (np.subtract.outer(x, x) + np.eye(count))
    slope -= np.diag(slope.sum(axis=1))
    to_places = legendre.legvander(2 * PLACES - 1, count - 1) @ np.linalg.inv(
        legendre.legvander(x, count - 1)
    )
    return Stations(1 / (count * (count - 1) * height**2), slope, to_places)


class Lanes(NamedTuple):
    """A lane is the tubes that are in one row and one pass. A box is a header's space between two passes.

    The unknowns are each lane's temperatures, station by station, and then the boxes' from inlet to outlet.
    """

    row: Ints
    shares: Floats  # of each row, by lane
    pass_rows: Floats  # by lane, the size of its pass
    box_shares: Floats  # of the headers' area
    entries: Ints  # by lane, the unknown at its inlet
    boxes: Ints  # and the box that feeds it
    transport: Floats  # times the unknowns, the fluid's rise along each lane and into each box


@lru_cache(maxsize=64)
def lanes_of(passes: tuple[float, ...], rows: int, count: int) -> Lanes:
    if len(passes) > _MOST_PASSES_PER_ROW * rows:
        passes = (1 / _MOST_PASSES_PER_ROW,) * (_MOST_PASSES_PER_ROW * rows)
    sizes, depth = np.array(passes), np.arange(rows)[::-1, None]
    ends = np.cumsum(sizes)
    overlap = np.minimum(ends, depth + 1) - np.maximum(ends - sizes, depth)
    row, own_pass = np.nonzero(overlap > 1e-9)
    share, lane, stations = overlap[row, own_pass], np.arange(len(row)), stations_of(count)

    is_returning = own_pass % 2 == 1
    entries, exits = (lane * count + (count - 1) * at_far_end for at_far_end in (is_returning, ~is_returning))
    boxes = lane.size * count + own_pass
    transport = np.eye(lane.size * count + len(sizes) + 1)
    along = slice(lane.size * count)
    transport[along, along] = np.kron(np.diag(np.where(is_returning, -1.0, 1.0)), stations.slope)
    transport[entries, entries] += 1 / stations.weights[0]
    transport[entries, boxes] -= 1 / stations.weights[0]
    transport[boxes + 1, exits] -= share / sizes[own_pass]
    shares = (np.arange(rows)[:, None] == row) * share
    box_shares = np.convolve(sizes, [0.5, 0.5]) / rows
    return Lanes(row, shares, sizes[own_pass], box_shares, entries, boxes, transport)
