"""Where curves cross, touch or end on each other, and which of those points are one."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from radzone_geometry import curves as measure
from radzone_geometry.curves import Points, Reals
from radzone_geometry.errors import InputError
from radzone_geometry.records import Records

Indices = NDArray[np.int64]

MOST_JUNCTIONS = 200_000
_PAIRS_AT_ONCE = 1_000_000


class Junctions(NamedTuple):
    """Points on curves. A point that two curves share is listed for each."""

    curve: Indices
    fraction: Reals
    point: Points


def find_junctions(curves: Records, period: float, tolerance: float) -> Junctions:
    """Every point at which a curve meets another, or a copy of any a whole number of periods away."""
    found = [Junctions(np.empty(0, np.int64), np.empty(0), np.empty(0, complex))]
    for one, other, shift in _pairs_near(curves, period, tolerance):
        pair, points = _meeting_points(curves[one], measure.moved(curves[other], shift), tolerance)
        for index, on_it in (one[pair], points), (other[pair], points - shift):
            found.append(Junctions(index, measure.nearest_fractions(curves[index], on_it), on_it))
        if sum(len(part.curve) for part in found) > 2 * MOST_JUNCTIONS:
            raise InputError(f"the surfaces meet at more than {MOST_JUNCTIONS:,} points, which is the limit")
    return Junctions(*(np.concatenate(column) for column in zip(*found, strict=True)))


def merge_points(points: Points, period: float, tolerance: float) -> Indices:
    """For each point, the first that lies within the tolerance of it, by way of others or whole periods."""
    if period:
        points = points.real % period + 1j * points.imag
    distinct, first, inverse = np.unique(points, return_index=True, return_inverse=True)
    x, y = distinct.real, distinct.imag
    tree = shapely.STRtree(np.asarray(shapely.points(x, y)))
    links = [
        tree.query(shapely.box(x + shift - tolerance, y - tolerance, x + shift + tolerance, y + tolerance))
        for shift in {0.0, period}
    ]
    one, other = first[np.concatenate(links, axis=1)]
    return connected_labels(len(points), one, other)[first[inverse]]


def connected_labels(count: int, one: Indices, other: Indices) -> Indices:
    """For each of `count` items, the lowest that it is linked to, directly or not."""
    labels = np.arange(count)
    while (labels[one] != labels[other]).any():
        ends = labels[one], labels[other]
        np.minimum.at(labels, np.maximum(*ends), np.minimum(*ends))
        while (labels[labels] != labels).any():
            labels = labels[labels]
    return labels


def _pairs_near(curves: Records, period: float, tolerance: float) -> Iterator[tuple[Indices, Indices, float]]:
    left, bottom, right, top = measure.bounds(curves) + tolerance * np.array([[-1], [-1], [1], [1]])
    tree = shapely.STRtree(shapely.box(left, bottom, right, top))
    copies = math.floor((right.max() - left.min()) / period) if period else 0
    step = max(_PAIRS_AT_ONCE // len(curves), 1)
    for copy in range(copies + 1):
        boxes = shapely.box(left + copy * period, bottom, right + copy * period, top)
        for start in range(0, len(curves), step):
            other, one = tree.query(boxes[start : start + step])
            wanted = (one < other + start) | (copy > 0)
            yield one[wanted], other[wanted] + start, copy * period


def _meeting_points(one: Records, other: Records, tolerance: float) -> tuple[Indices, Points]:
    """The points common to each pair of curves, with the index of the pair."""
    pair = np.arange(len(one))
    roots = _carrier_crossings(one, other, tolerance)
    found: list[tuple[Indices, Points]] = []
    # A whole circle has no end, but a curve that lies along it must be cut where it starts.
    apart = np.abs(measure.centers(one) - measure.centers(other)) + np.abs(one["radius"] - other["radius"])
    for owner, target in (one, other), (other, one):
        has_ends = (owner["closed"] == 0) | (apart <= tolerance)
        for ends in measure.first_points(owner), measure.last_points(owner):
            hit = pair[_lie_on(target, ends, tolerance) & has_ends]
            found.append((hit, ends[hit]))
    # An end is exact, while the crossing computed for it can be far off if the curves meet at a fine angle.
    is_end = np.zeros(roots.shape, bool)
    for hit, ends in found:
        is_end[np.nan_to_num(np.abs(roots[:, hit] - ends), nan=np.inf).argmin(axis=0), hit] = True
    for points, known in zip(roots, is_end, strict=True):
        tried = pair[np.isfinite(points) & ~known]
        hit = tried[
            _lie_on(one[tried], points[tried], tolerance) & _lie_on(other[tried], points[tried], tolerance)
        ]
        found.append((hit, points[hit]))
    return np.concatenate([hit for hit, _ in found]), np.concatenate([points for _, points in found])


def _lie_on(curves: Records, points: Points, tolerance: float) -> NDArray[np.bool_]:
    return measure.distances(curves, points) <= tolerance


def _carrier_crossings(one: Records, other: Records, tolerance: float) -> Points:
    """Up to two points where the whole lines or circles of each pair cross or touch; NaN for none."""
    roots = np.full((2, len(one)), np.nan, dtype=complex)
    round_one, round_other = one["radius"] > 0, other["radius"] > 0
    with np.errstate(divide="ignore", invalid="ignore"):  # parallel lines and concentric circles give NaN
        for chosen, cross, first, second in [
            (~round_one & ~round_other, _line_with_line, one, other),
            (~round_one & round_other, _line_with_circle, one, other),
            (round_one & ~round_other, _line_with_circle, other, one),
            (round_one & round_other, _circle_with_circle, one, other),
        ]:
            if chosen.any():
                roots[:, chosen] = cross(first[chosen], second[chosen], tolerance)
    return np.where(np.isfinite(roots), roots, np.nan)


def _line_with_line(one: Records, other: Records, tolerance: float) -> Points:
    start = measure.first_points(one)
    heading = np.sign(measure.last_points(one) - start)
    first, last = (
        (ends - start) / heading for ends in (measure.first_points(other), measure.last_points(other))
    )
    rise = last.imag - first.imag
    along = first.real - first.imag * (last.real - first.real) / np.where(
        np.abs(rise) > tolerance, rise, np.nan
    )
    return np.array([start + along * heading, start * np.nan])


def _line_with_circle(line: Records, circle: Records, tolerance: float) -> Points:
    start, radius = measure.first_points(line), circle["radius"]
    heading = np.sign(measure.last_points(line) - start)
    center = (measure.centers(circle) - start) / heading
    touching = np.abs(np.abs(center.imag) - radius) <= tolerance
    half_chord = np.sqrt((radius - center.imag) * (radius + center.imag))
    return _either_side(start + center.real * heading, half_chord * heading, touching)


def _circle_with_circle(one: Records, other: Records, tolerance: float) -> Points:
    between, near, far = measure.centers(other) - measure.centers(one), one["radius"], other["radius"]
    distance = np.where(np.abs(between) > tolerance, np.abs(between), np.nan)
    heading = between / distance
    along = (distance + (near - far) * (near + far) / distance) / 2
    touching = np.minimum(np.abs(distance - near - far), np.abs(distance - np.abs(near - far))) <= tolerance
    foot = measure.centers(one) + np.where(touching, np.sign(along) * near, along) * heading
    return _either_side(foot, 1j * np.sqrt((near - along) * (near + along)) * heading, touching)


def _either_side(foot: Points, half_chord: Points, touching: NDArray[np.bool_]) -> Points:
    return np.array(
        [np.where(touching, foot, foot + half_chord), np.where(touching, np.nan, foot - half_chord)]
    )
