"""The flights between tubes, for many rays at once.

The rays that are clear of the metal are copied side by side and search one row at a time, so that the work
vectorises. Those that pass through a tube untouched, or meet an insulated side, go round again.
"""

import math

from numpy.random import Generator

from radzone.constants import Ints
from radzone.exchange.compiling import compiled
from radzone.exchange.tracer.flight import (
    course_of,
    enter_tube,
    is_on_side,
    is_within_reach,
    meet_row,
    reach_boundary,
    row_ahead,
)
from radzone.exchange.tracer.rays import BOUNDARY, ENVELOPE, Bank, Population, load, store
from radzone.exchange.tracer.sampling import Draw, leave_wall, nth_draw, random_draw

# Copies of the last ray fill the widest vector, since rays left over would be worked one by one.
_LANES = 8


@compiled
def land_all(
    bank: Bank,
    rays: Population,
    size: int,
    draw: Draw,
    in_flight: Population,
    origins: Ints,
    random: Generator,
) -> None:
    """Take each ray that is clear of the metal to where it next meets some, or a plane, or an open side.

    `in_flight` and `origins` are room to work in.
    """
    flying = 0
    for index in range(size):
        origins[flying] = index
        flying += rays["place"][index] >= ENVELOPE
    while flying:
        padded = flying + -flying % _LANES
        for at in range(padded):
            store(in_flight, at, load(rays, origins[min(at, flying - 1)]))
        _find_nearest_rows(bank, in_flight, padded)
        _fly_all(bank, in_flight, padded, draw)
        draw = random_draw(random)
        flying = _put_back(bank, in_flight, flying, draw, rays, origins)


@compiled
def _find_nearest_rows(bank: Bank, rays: Population, size: int) -> None:
    for index in range(size):
        rays["distance"][index] = math.inf
    for passed in range(bank.rows):
        searching = 0
        for index in range(size):
            ray, nearest = load(rays, index), rays["distance"][index]
            course = course_of(bank, ray)
            row = row_ahead(bank, course, passed)
            distance, _ = meet_row(bank, ray, course, row)
            if is_within_reach(bank, course, row, nearest) and distance < nearest:
                nearest = distance
                rays["target"][index] = row
            rays["distance"][index] = nearest
            searching += is_within_reach(bank, course, row_ahead(bank, course, passed + 1), nearest)
        if not searching:
            return


@compiled
def _fly_all(bank: Bank, rays: Population, size: int, draw: Draw) -> None:
    for index in range(size):
        ray = load(rays, index)
        course = course_of(bank, ray)
        if rays["distance"][index] < math.inf:
            _, ray = meet_row(bank, ray, course, rays["target"][index])
            ray = enter_tube(bank, ray, nth_draw(draw, index).axial)
        else:
            ray = reach_boundary(bank, ray, course)
        store(rays, index, ray)


@compiled
def _put_back(
    bank: Bank, in_flight: Population, size: int, draw: Draw, rays: Population, origins: Ints
) -> int:
    """Return the rays to their places. Only those that fly on stay in `origins`, and this is their number."""
    flying = 0
    for at in range(size):
        ray, index = load(in_flight, at), origins[at]
        rebounds = bank.insulated and ray.place == BOUNDARY and is_on_side(bank, ray)
        if rebounds:
            ray = leave_wall(ray, -math.copysign(1.0, ray.dx), 0.0, nth_draw(draw, flying))
        store(rays, index, ray)
        origins[flying] = index
        flying += rebounds | (ray.place == ENVELOPE)
    return flying
