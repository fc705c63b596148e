"""How edges that meet only at their ends divide the plane: their corners, and the loops that bound regions.

The faces of edge e are numbered 2e for its left and 2e + 1 for its right; its ends likewise, first and last.
"""

from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from radzone_geometry import curves as measure
from radzone_geometry.curves import TURN, Reals
from radzone_geometry.records import CORNER, Records
from radzone_geometry.zoning.junctions import Indices, connected_labels


class Loops(NamedTuple):
    """Each face's loop, as a label; and by label, whether the loop lies round its region or inside it."""

    of_face: Indices
    encloses: NDArray[np.bool_]


def find_corners(edges: Records, vertex_of_end: Indices) -> Records:
    """The wedges between the edges at every vertex. Arcs must run anticlockwise."""
    ends = np.flatnonzero(np.repeat(edges["closed"] == 0, 2))
    edge, backward, vertex = edges[ends // 2], ends % 2, vertex_of_end[ends]
    leaving = measure.headings(edge, backward) + np.pi * backward
    # Edges that leave along one tangent are told apart by where they are a little way out.
    is_arc = edge["radius"] > 0
    reach = np.full(vertex_of_end.max() + 1, np.inf)
    np.minimum.at(
        reach, vertex, np.minimum(measure.lengths(edge), np.where(is_arc, edge["radius"], np.inf)) / 2
    )
    bend = (1 - 2 * backward) * np.arcsin(reach[vertex] / (2 * np.where(is_arc, edge["radius"], np.inf)))
    bearing = (leaving + bend) % TURN

    order = np.lexsort((bearing, vertex))
    ends, vertex, bearing, bend = ends[order], vertex[order], bearing[order], bend[order]
    is_last = np.diff(vertex, append=-1) != 0
    following = np.where(is_last, np.searchsorted(vertex, vertex), np.arange(len(ends)) + 1)
    corners = np.empty(len(ends), CORNER)
    corners["first"], corners["second"] = ends, ends[following]
    corners["opening"] = (bearing - bend)[following] - (bearing - bend) + TURN * is_last
    return corners


def is_junction(corners: Records) -> NDArray[np.bool_]:
    """Whether three or more edges meet at each corner's vertex."""
    follows = np.zeros(corners["first"].max(initial=0) + 1, int)
    follows[corners["first"]] = corners["second"]
    return np.asarray(follows[corners["second"]] != corners["first"])


def find_loops(edges: Records, corners: Records, period: float) -> Loops:
    # Leaving its first end, an edge has its left face anticlockwise of it; leaving its last, its right.
    of_face = connected_labels(2 * len(edges), corners["first"], corners["second"] ^ 1)

    def total(values: Reals) -> Reals:
        return np.bincount(of_face, np.outer(values, [1, -1]).ravel(), len(of_face)).astype(float)

    area = measure.areas(edges)
    rounding = 1e-13 * np.bincount(of_face, np.repeat(np.abs(area), 2), len(of_face))
    endless = np.abs(total(edges["x1"] - edges["x0"])) > period / 2 if period else False
    return Loops(of_face, (total(area) > rounding) & np.logical_not(endless))


def find_bodies(edges: Records, corners: Records) -> Indices:
    """A label for each edge, shared by all that are joined to it."""
    return connected_labels(len(edges), corners["first"] // 2, corners["second"] // 2)


def may_hold_a_body(
    edges: Records, loops: Loops, bodies: Indices, period: float, tolerance: float
) -> NDArray[np.bool_]:
    """For each loop's label, False only if no separate body can lie inside the loop."""
    bounds = measure.bounds(edges)
    if period:  # a loop's edges may lie in different copies, so only heights tell
        bounds[0], bounds[2] = 0.0, 1.0
    margin = np.array([[0.0], [tolerance / 2], [0.0], [-tolerance / 2]])
    loop_labels, loop_boxes = _boxes(np.repeat(bounds, 2, axis=1), loops.of_face, margin)
    _, body_boxes = _boxes(bounds, bodies, 0 * margin)
    holds = np.zeros(len(loops.of_face), bool)
    extremes = shapely.multipoints(np.stack([body_boxes[:2].T, body_boxes[2:].T], axis=1))
    tree = shapely.STRtree(np.asarray(extremes))
    holds[loop_labels[tree.query(shapely.box(*loop_boxes), predicate="covers")[0]]] = True
    return holds


def _boxes(bounds: Reals, labels: Indices, margin: Reals) -> tuple[Indices, Reals]:
    order = np.argsort(labels, kind="stable")
    distinct, starts = np.unique(labels[order], return_index=True)
    least, most = (
        np.minimum.reduceat(bounds[:2, order], starts, axis=1),
        np.maximum.reduceat(bounds[2:, order], starts, axis=1),
    )
    return distinct, np.concatenate([least, most]) + margin
