"""The sources that a bundle needs traced, and the exchange areas that follow from their rays.

By reciprocity, the share of a plane's rays that a row absorbs gives that row's exchange with the plane, so
the loss needs no rays from the rows. Every bundle looks the same from above as from below, by a mirror or by
half a turn, so only the lower half of its nodes send rays.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from radzone.constants import Floats, Ints
from radzone.exchange.areas import Exchange
from radzone.exchange.planes import bundle_nodes
from radzone.exchange.tracer.rays import BOUNDARY_NODES, PLANE_ABOVE, PLANE_BELOW, SIDES_ABOVE, SIDES_BELOW
from radzone.exchange.tracer.sources import (
    BEAM_ON_SIDE,
    BEAM_ON_TOP,
    FROM_PLANE,
    FROM_ROW,
    FROM_SIDES,
    Source,
)
from radzone_geometry.bundle import Bundle
from radzone_geometry.finned_tube import FinnedTube

# The exchange between rows moves a loss far less than that with the surroundings does.
_ROW_EFFORT = 1 / 8


class Emitter(NamedTuple):
    """A source, its area in m² for a metre of tube, and the share of a full population that it sends."""

    source: Source
    area: float
    effort: float = 1.0

    def worth_tracing(self, emissivities: Floats) -> Floats:
        """A row of emissivity 0 emits nothing, and its rays might never end, so they are traced as black."""
        return (
            np.where(emissivities == 0, 1.0, emissivities) if self.source.kind == FROM_ROW else emissivities
        )


def boundary_emitters(bundle: Bundle) -> list[Emitter]:
    left, bottom, right, top = bundle.box
    # Half of what enters the two sides comes from below, so together they count as one side's height.
    sides = top - bottom if bundle.sides == "open" else 0.0
    return _share_effort([Emitter(Source(FROM_PLANE), right - left), Emitter(Source(FROM_SIDES), sides)])


def row_emitters(tube: FinnedTube, bundle: Bundle) -> list[Emitter]:
    area = tube.finned_area * (1 if bundle.endless else bundle.tubes_per_row)
    return [Emitter(Source(FROM_ROW, row), area, _ROW_EFFORT) for row in range((bundle.rows + 1) // 2)]


def beam_emitters(bundle: Bundle, elevation: float, azimuth: float, roofed: bool) -> list[Emitter]:
    """The parts of the box that a beam enters, each with its area normal to the beam. There may be none."""
    left, bottom, right, top = bundle.box
    level = math.cos(elevation)
    to_sun = level * math.sin(azimuth), math.sin(elevation), level * math.cos(azimuth)
    # Rounding clears the residue of a right angle, which would make a beam graze a side that it runs along.
    dx, dy, dz = (-round(part, 15) for part in to_sun)
    on_top = 0.0 if roofed else (right - left) * -dy
    on_side = (top - bottom) * abs(dx) if bundle.sides == "open" else 0.0
    return _share_effort(
        [
            Emitter(Source(BEAM_ON_TOP, 0, dx, dy, dz), on_top),
            Emitter(Source(BEAM_ON_SIDE, 0, dx, dy, dz), on_side),
        ]
    )


def absorbed(emitter: Emitter, arrivals: Floats, emissivity: float) -> Floats:
    """What each node absorbs of a black emitter's unit flux, given one ray's mean arrivals at the nodes."""
    return emitter.area * arrivals * _node_emissivities(arrivals.shape[-1], emissivity)


def exchange_areas(emitters: Sequence[Emitter], arrivals: Floats, emissivity: float) -> Exchange:
    """Symmetric total exchange areas, from arrivals by replicate, emitter and node.

    An area that was traced from both ends is the mean of the two, weighted by their density of rays. A
    node's exchange with itself is the rest of its emission, which spares it the noise of the longest paths.
    """
    replicates, _, nodes = arrivals.shape
    rows, upside_down = nodes - BOUNDARY_NODES, _upside_down(nodes)
    weighted, density = np.zeros((replicates, nodes, nodes)), np.zeros((nodes, nodes))
    emission = np.zeros(nodes)
    for index, emitter in enumerate(emitters):
        is_row = emitter.source.kind == FROM_ROW
        node = {FROM_PLANE: PLANE_BELOW, FROM_SIDES: SIDES_BELOW}.get(emitter.source.kind, emitter.source.row)
        strength = emissivity if is_row else 1.0
        emission[[node, upside_down[node]]] = strength * emitter.area
        # Rows' rays serve only between rows, so that asking for them leaves the loss as it is.
        density[node, : rows if is_row else nodes] = emitter.effort / emitter.area
        weighted[:, node] = density[node] * strength * absorbed(emitter, arrivals[:, index], emissivity)

    weighted, density = (_with_images(part, upside_down) for part in (weighted, density))
    exchange = np.divide(weighted, density, out=np.zeros_like(weighted), where=density > 0)
    emitting = np.flatnonzero(emission)
    exchange[:, emitting, emitting] += (emission - exchange.sum(axis=-1))[:, emitting]
    return Exchange(bundle_nodes(rows), exchange)


def _share_effort(emitters: list[Emitter]) -> list[Emitter]:
    largest = max(emitter.area for emitter in emitters)
    return [
        emitter._replace(effort=max(emitter.area / largest, 1 / 4))
        for emitter in emitters
        if emitter.area > 0
    ]


def _node_emissivities(nodes: int, emissivity: float) -> Floats:
    return np.where(np.arange(nodes) < nodes - BOUNDARY_NODES, emissivity, 1.0)


def _upside_down(nodes: int) -> Ints:
    """The node that takes each one's place when the bundle is turned over."""
    rows = np.arange(nodes - BOUNDARY_NODES)[::-1]
    return np.concatenate([rows, nodes + np.array([PLANE_ABOVE, PLANE_BELOW, SIDES_ABOVE, SIDES_BELOW])])


def _with_images(matrix: Floats, upside_down: Ints) -> Floats:
    """Add to a matrix its image in the bundle turned over, and then its transpose."""
    matrix = matrix + matrix[..., upside_down[:, None], upside_down]
    return matrix + np.swapaxes(matrix, -1, -2)
