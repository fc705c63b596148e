"""Curves cut at their junctions into edges whose ends coincide exactly."""

from typing import NamedTuple

import numpy as np

from radzone_geometry import curves as measure
from radzone_geometry.curves import Points
from radzone_geometry.records import Records
from radzone_geometry.zoning.faces import Edges
from radzone_geometry.zoning.junctions import Indices, find_junctions, merge_points

_MISFITS = 2.5


class Cut(NamedTuple):
    """`moved` is the farthest that an end went to meet others. A point within `touching` is on an arc."""

    edges: Edges
    tolerance: float
    moved: float
    touching: float


def cut_cleanly(curves: Records, sides: Records, period: float, tolerance: float, stub: float) -> Cut:
    """Join points within the tolerance, widened if need be until no edge is shorter than `stub`."""
    loosest = 10 * max(stub, tolerance)
    while True:
        cut = _cut(curves, sides, period, tolerance)
        shortest = float(measure.lengths(cut.edges.curves).min())
        # The kernel takes all that close as touching, and cannot tell which way a stub points.
        needed = max(cut.touching, shortest if shortest < stub else 0.0)
        if needed <= tolerance or tolerance > loosest:
            return cut
        tolerance = 2 * needed


def _cut(curves: Records, sides: Records, period: float, tolerance: float) -> Cut:
    junctions, each = find_junctions(curves, period, tolerance), np.arange(len(curves))
    is_whole = (curves["closed"] != 0) & ~np.isin(each, junctions.curve)
    curve = np.concatenate([each, each, junctions.curve])
    fraction = np.concatenate([np.zeros(len(each)), np.ones(len(each)), junctions.fraction])
    points = np.concatenate([measure.first_points(curves), measure.last_points(curves), junctions.point])
    vertex = merge_points(points, period, tolerance)

    order = np.lexsort((fraction, curve))
    before, after = order[:-1], order[1:]
    stretch = (fraction[after] - fraction[before]) * measure.lengths(curves)[curve[before]]
    is_apart = (vertex[before] != vertex[after]) | (stretch > 10 * tolerance)
    ends = np.column_stack([before, after])[(curve[before] == curve[after]) & is_apart]
    source, shares = curve[ends[:, 0]], fraction[ends]

    edges, edge_sides = curves[source], sides[source]
    drawn = measure.points_at(edges[:, None], shares)
    placed = _place_vertices(points, vertex[ends], drawn, edges["radius"] > 0, period)
    edges["start"] += shares[:, 0] * edges["sweep"]
    edges["sweep"] *= shares[:, 1] - shares[:, 0]
    edges["closed"] = is_whole[source]
    misfit = _move_ends(edges, drawn, placed)
    start, span = edge_sides["start"].copy(), edge_sides["stop"] - edge_sides["start"]
    edge_sides["start"], edge_sides["stop"] = start + shares[:, :1] * span, start + shares[:, 1:] * span
    moved = float(np.abs(placed - drawn).max())
    return Cut(Edges(edges, edge_sides, vertex[ends]), tolerance, moved, _MISFITS * misfit)


def _place_vertices(
    points: Points, vertices: Indices, drawn: Points, is_arc: Records, period: float
) -> Points:
    """A vertex goes on an arc if it has one, since a segment can follow it and stay exact."""
    places = points.copy()
    places[vertices[is_arc]] = drawn[is_arc]
    return measure.nearest_copy(places[vertices], drawn, period)


def _move_ends(edges: Records, drawn: Points, placed: Points) -> float:
    """Move the ends of edges, and return how far that leaves any from its own circle."""
    measure.set_ends(edges, *placed.T)
    is_arc = edges["radius"] > 0
    center = measure.centers(edges)[is_arc, None]
    turned = np.angle((placed[is_arc] - center) / (drawn[is_arc] - center))
    edges["start"][is_arc] += turned[:, 0]
    edges["sweep"][is_arc] += turned[:, 1] - turned[:, 0]
    return float(np.abs(np.abs(placed[is_arc] - center) - edges["radius"][is_arc, None]).max(initial=0.0))
