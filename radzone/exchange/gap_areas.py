"""Exact exchange areas within the gap between two annular fins.

Rings on the fin faces and bands on the root are the zones, and the root shadows ring from ring. Every
exchange area is a second difference of one closed form over the zones' edges, as crossed strings are in a
plane.
"""

import numpy as np
from numpy.typing import ArrayLike

from radzone.constants import Floats
from radzone.exchange.areas import Exchange


def gap_exchange(ring_edges: Floats, band_edges: Floats) -> Exchange:
    """Exchange areas in m² in a gap, given the rings' radii and the bands' distances from a fin.

    `ring_edges` run from the root to the tip, and `band_edges` from 0 to half the gap's width. The zones of
    the "metal" are the rings and then the bands, each with its mirror image in the other half of the gap.
    """
    root, width = ring_edges[0], 2 * band_edges[-1]
    radii = ring_edges[:, None]
    ring_to_ring = _second_difference(_potential(radii, ring_edges, width, root))
    ring_to_near_band = _second_difference(_potential(radii, root, band_edges, root))
    ring_to_far_band = -_second_difference(_potential(radii, root, width - band_edges, root))
    ring_areas = np.pi * np.diff(ring_edges) * (ring_edges[:-1] + ring_edges[1:])
    zone_areas = np.concatenate([ring_areas, 2 * np.pi * root * np.diff(band_edges)])

    rings, areas = len(ring_areas), np.zeros((len(zone_areas) + 1,) * 2)
    areas[:rings, :rings] = ring_to_ring
    areas[:rings, rings:-1] = ring_to_near_band + ring_to_far_band
    areas[rings:-1, :rings] = areas[:rings, rings:-1].T
    areas[-1, :-1] = areas[:-1, -1] = zone_areas - areas[:-1].sum(axis=1)
    return Exchange({"metal": len(zone_areas), "opening": 1}, 2 * areas)


def _second_difference(values: Floats) -> Floats:
    return (values[1:, 1:] - values[:-1, 1:]) - (values[1:, :-1] - values[:-1, :-1])


def _potential(first: Floats, second: Floats | float, distance: ArrayLike, root: float) -> Floats:
    """The closed form for two coaxial circles of the given radii, `distance` apart around the root.

    With θ the angle about the axis between a point on each, s their distance and t the length of their
    longest chord that clears the root, seen along the axis, it is

        2 ∫ (r₁ r₂ sin θ / s)² dθ − 2 r₀ (t − z atan(t/z))

    from θ = 0 to where the root hides one point from the other.
    """
    distance = np.asarray(distance)
    tangents = [np.sqrt((radius - root) * (radius + root)) for radius in (first, second)]
    chord = tangents[0] + tangents[1]
    angle = np.arctan2(tangents[0], root) + np.arctan2(tangents[1], root)
    nearest, farthest = np.hypot(distance, first - second), np.hypot(distance, first + second)
    swept = np.arctan2(farthest * np.sin(angle / 2), nearest * np.cos(angle / 2))
    # r₁ r₂ sin θ is r₀ t at the last angle, which cancels half of the second term.
    integral = (distance**2 + first**2 + second**2) * angle / 2 - nearest * farthest * swept
    potential: Floats = integral - root * (chord - 2 * distance * np.arctan2(chord, distance))
    return potential
