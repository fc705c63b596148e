"""Surfaces cut at every junction into edges that meet only at their ends, each with a face on either side."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from radzone_geometry import curves as measure
from radzone_geometry.curves import Reals
from radzone_geometry.errors import InputError
from radzone_geometry.records import Records
from radzone_geometry.zoning.coincidence import merge_coincident, separate_contacts
from radzone_geometry.zoning.cutting import cut_cleanly
from radzone_geometry.zoning.faces import BACK, BLOCKING, SEALED, SIDE, Edges, Locator, sum_by_side
from radzone_geometry.zoning.junctions import Indices
from radzone_geometry.zoning.regions import find_bodies, find_corners, find_loops, may_hold_a_body

MOST_CURVES = 20_000
MOST_PERIODS = 50  # that the drawing of one period may be spread over
_EDGES_PER_BODY = 16
_STUB = 5e-9  # of the scene's size
_SLIGHT_KINK = 1e-4  # radians
_EPSILON = float(np.finfo(float).eps)


class Part(NamedTuple):
    """Named curves with a face on their left, on both sides, or on neither if they only block the view."""

    name: str
    curves: Records
    faces: int


@dataclass(frozen=True, eq=False)
class Arrangement:
    """Coordinates are relative to `locator.origin`. Faces are numbered through the parts in turn, left first.

    The first `exposed` edges lie in the scene. Each of the rest is a stretch where two faces press together.
    """

    edges: Records
    sides: Records  # a `SIDE` for the left and the right of each edge
    exposed: int
    corners: Records
    body_starts: Indices  # runs of edges that lie close together
    face_lengths: Reals
    period: float
    tolerance: float  # how far the ends of arcs may be off their circles
    moved: float  # the farthest that an end was moved to meet others
    blur: float  # the angle by which that may have turned an edge
    kinks: float  # the sum of the angles that are too slight for the kernel to place
    locator: Locator


def arrange(parts: Sequence[Part], period: float = 0.0, join_within: float = 0.0) -> Arrangement:
    """Points are one if closer than `join_within`, 1e-10 of the scene's size, or their own rounding."""
    count = sum(len(part.curves) for part in parts)
    if count > MOST_CURVES:
        raise InputError(f"the scene has {count:,} segments and arcs, and the limit is {MOST_CURVES:,}")
    curves = measure.join([part.curves for part in parts])
    left, bottom, right, top = measure.bounds(curves)
    low, high = complex(left.min(), bottom.min()), complex(right.max(), top.max())
    if period and (high - low).real > MOST_PERIODS * period:
        raise InputError(
            f"the surfaces spread over more than {MOST_PERIODS} periods; draw only one", "period"
        )
    size = max(abs(high - low), period)
    locator = Locator([part.name for part in parts], (low + high) / 2, size)
    rounding = 8 * _EPSILON * max(abs(low), abs(high), size)
    shortest = float(measure.lengths(curves).min())
    tolerance = max(min(1e-10 * size, 1e-6 * shortest), rounding)

    curves, sides = _anticlockwise(measure.moved(curves, -locator.origin), _sides_of(parts, curves))
    _require_length(curves, sides, max(100 * rounding, 1e-30), locator)
    if join_within > shortest / 10:
        raise InputError(
            f"must be under a tenth of the shortest segment or arc, {shortest:.3g} m", "join_within"
        )
    edges, tolerance, moved, touching = cut_cleanly(
        curves, sides, period, max(tolerance, join_within), min(_STUB * size, 1e-4 * shortest)
    )
    edges, stacked, pressed = merge_coincident(edges, period, tolerance, locator)
    edges, contacts = separate_contacts(edges, stacked, period)
    edges, corners, body_starts = _seal_and_group(edges, period, tolerance)
    every = [edges, pressed, contacts]
    curves = measure.join([each.curves for each in every])
    sides = np.concatenate([each.sides for each in every], dtype=SIDE)
    return Arrangement(
        edges=curves,
        sides=sides,
        exposed=len(edges.curves),
        corners=corners,
        body_starts=body_starts,
        face_lengths=sum_by_side(sides["face"], measure.lengths(curves), sum(part.faces for part in parts)),
        period=period,
        tolerance=touching + 8 * _EPSILON * size,
        moved=moved,
        blur=moved / float(np.median(measure.lengths(curves))),
        kinks=_slight_kinks(edges.curves, corners),
        locator=locator,
    )


def _slight_kinks(edges: Records, corners: Records) -> float:
    """Where an arc is all but tangent to its neighbour, a string between them loses half its digits."""
    has_arc = (edges["radius"][corners["first"] // 2] > 0) | (edges["radius"][corners["second"] // 2] > 0)
    kinks = np.abs(corners["opening"][has_arc] - np.pi)
    return float(np.minimum(kinks[kinks < _SLIGHT_KINK], 4 * _EPSILON**0.5).sum())


def _sides_of(parts: Sequence[Part], curves: Records) -> Records:
    counts, faces = np.array([(len(part.curves), part.faces) for part in parts]).T
    part = np.repeat(np.arange(len(parts)), counts)
    lengths = measure.lengths(curves)
    travelled = np.cumsum(lengths) - lengths
    travelled -= travelled[np.cumsum(counts) - counts][part]
    first_face = np.cumsum(faces) - faces
    sides = np.empty((len(curves), 2), SIDE)
    sides["part"], sides["start"], sides["stop"] = (
        part[:, None],
        travelled[:, None],
        (travelled + lengths)[:, None],
    )
    sides["face"][:, 0] = np.where(faces == 0, BLOCKING, first_face)[part]
    sides["face"][:, 1] = np.choose(faces, [BLOCKING, BACK, first_face + 1])[part]
    return sides


def _anticlockwise(curves: Records, sides: Records) -> tuple[Records, Records]:
    clockwise = curves["sweep"] < 0
    curves[clockwise], sides[clockwise] = (
        measure.turned_round(curves[clockwise]),
        Edges.turned_sides(sides[clockwise]),
    )
    # Ends computed far from the origin carry that distance's rounding.
    is_arc = curves["radius"] > 0
    first = np.where(is_arc, measure.points_at(curves, 0.0), measure.first_points(curves))
    last = np.where(is_arc, measure.points_at(curves, 1.0), measure.last_points(curves))
    measure.set_ends(curves, first, np.where(curves["closed"], first, last))
    return curves, sides


def _require_length(curves: Records, sides: Records, least: float, locator: Locator) -> None:
    for index in np.flatnonzero(measure.lengths(curves) < least)[:1]:
        raise InputError(
            f"{locator.name(sides[index, 0])} has a stretch of zero length, within the rounding of the "
            f"scene's coordinates, at {locator.middle(curves[index])}"
        )


def _seal_and_group(edges: Edges, period: float, tolerance: float) -> tuple[Edges, Records, Indices]:
    """Seal the inside of each empty solid, and order the edges by body. Both only save the kernel work."""
    corners = find_corners(edges.curves, edges.vertices.ravel())
    loops, bodies = find_loops(edges.curves, corners, period), find_bodies(edges.curves, corners)
    radiates = np.bincount(loops.of_face, edges.sides["face"].ravel() >= 0, len(loops.of_face)) > 0
    sealed = loops.encloses & ~radiates & ~may_hold_a_body(edges.curves, loops, bodies, period, tolerance)
    edges.sides["face"][sealed[loops.of_face].reshape(-1, 2)] = SEALED

    order = np.argsort(bodies, kind="stable")
    place = np.argsort(order)
    for end in "first", "second":
        corners[end] = 2 * place[corners[end] // 2] + corners[end] % 2
    within_body = np.arange(len(order)) - np.searchsorted(bodies[order], bodies[order])
    starts = np.append(np.flatnonzero(within_body % _EDGES_PER_BODY == 0), len(order))
    return edges.select(order), corners, starts
