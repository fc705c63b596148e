"""A shape from the loose strokes of a drawing, whose directions mean nothing."""

from collections import defaultdict

import numpy as np
import shapely

from radzone_geometry import curves as measure
from radzone_geometry.records import Records
from radzone_geometry.shapes import BODY_FACINGS, LINE_FACINGS, Shape
from radzone_geometry.zoning.junctions import merge_points

# Of the drawing's size. It decides only which way strokes face: nothing is moved, and a gap stays a gap.
_JOINED = 1e-6
_POINTS_PER_ARC = 513


def outline(strokes: list[Records]) -> Shape:
    """Chain strokes end to end. Loops face out, and those inside another into their hole, as a polygon's do.

    An open chain runs the way of its first stroke.
    """
    chains = _chains(strokes)
    loops = [chain for chain, closed in chains if closed]
    polygons = np.array([_polygon(loop) for loop in loops], dtype=object)
    inner, outer = shapely.STRtree(polygons).query(shapely.point_on_surface(polygons), predicate="within")
    depths = np.bincount(inner, shapely.area(polygons[outer]) > shapely.area(polygons[inner]), len(loops))
    paths = [chain for chain, closed in chains if not closed]
    facings = (*LINE_FACINGS, *BODY_FACINGS) if paths else BODY_FACINGS
    for loop, depth in zip(loops, depths, strict=True):
        anticlockwise = measure.areas(measure.moved(loop, -measure.first_points(loop)[0])).sum() > 0
        paths.append(measure.backward(loop) if anticlockwise != bool(depth % 2) else loop)
    return Shape(measure.join(paths), facings)


def _chains(strokes: list[Records]) -> list[tuple[Records, bool]]:
    """Strokes joined wherever exactly two end, and whether each chain closes on itself."""
    left, bottom, right, top = measure.bounds(measure.join(strokes))
    size = np.hypot(right.max() - left.min(), top.max() - bottom.min())
    ends = np.array(
        [(measure.first_points(stroke)[0], measure.last_points(stroke)[-1]) for stroke in strokes]
    )
    vertices = merge_points(ends.ravel(), 0.0, _JOINED * size).reshape(-1, 2)
    meeting = defaultdict(list)
    for index, (first, last) in enumerate(vertices):
        if first != last:
            meeting[first].append(index)
            meeting[last].append(index)

    chains, used = [], set()
    for index, stroke in enumerate(strokes):
        if index in used:
            continue
        used.add(index)
        parts, tips = [stroke], list(vertices[index])
        for forward in 1, 0:
            while (
                tips[0] != tips[1]
                and len(meeting[tips[forward]]) == 2
                and not used.issuperset(meeting[tips[forward]])
            ):
                other = next(each for each in meeting[tips[forward]] if each not in used)
                used.add(other)
                agrees = vertices[other, 1 - forward] == tips[forward]
                parts.insert(
                    len(parts) if forward else 0,
                    strokes[other] if agrees else measure.backward(strokes[other]),
                )
                tips[forward] = vertices[other, forward if agrees else 1 - forward]
        chains.append((measure.join(parts), bool(tips[0] == tips[1])))
    return chains


def _polygon(loop: Records) -> shapely.Geometry:
    """Close enough to the loop to tell what lies inside it."""
    points = np.concatenate(
        [
            measure.points_at(curve, np.linspace(0, 1, _POINTS_PER_ARC if curve["radius"] else 4))
            for curve in loop
        ]
    )
    return shapely.Polygon(np.column_stack([points.real, points.imag]))
