"""Cutting a sweep into tasks, so that all the points of one geometry fall in one task.

The cuts depend on the sweep alone. Whoever runs a task, and whenever, it therefore rounds the same way.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from radzone.constants import Ints
from radzone.model.case_keys import BUNDLE_KEYS, TUBE_KEYS
from radzone.model.keys import Values
from radzone.model.sweep import Axis, Sweep, without_blanks


class Limits(NamedTuple):
    """The size of a task. It passes `points` only if its one geometry does.

    To keep memory level, a geometry with over `points_of_a_geometry` is cut, and computed once for each part.
    """

    geometries: int
    points: int
    points_of_a_geometry: int


class Choices(NamedTuple):
    """Distinct values of some keys, and which of them each point takes."""

    keys: Sequence[str]
    values: list[tuple[Any, ...]]
    of_point: Ints

    def changes(self, place: int) -> dict[str, Any]:
        return without_blanks(self.keys, self.values[self.of_point[place]])


@dataclass(frozen=True)
class Task:
    """Points in the order of their geometries, with all that a worker needs to know of them."""

    base: Values
    points: Ints
    geometries: Choices
    conditions: Choices
    faults: Mapping[int, str] = field(default_factory=dict)  # of points that could not be read, by place

    def changes(self, place: int) -> dict[str, Any]:
        return self.geometries.changes(place) | self.conditions.changes(place)


class _Groups:
    """An axis's entries, grouped by what they say of the geometry."""

    def __init__(self, axis: Axis, geometry_keys: Sequence[str]) -> None:
        geometry = _codes(axis, [key for key in geometry_keys if key in axis.values])
        self.condition = _codes(axis, [key for key in axis.values if key not in geometry_keys])
        self.entries = np.argsort(geometry, kind="stable")
        self.sizes = np.bincount(geometry)
        self.starts = np.cumsum(self.sizes) - self.sizes
        self.rank = min((geometry_keys.index(key) for key in axis.values if key in geometry_keys), default=0)


class Plan:
    def __init__(self, sweep: Sweep) -> None:
        self._sweep = sweep
        # An endless row has one tube, so the number of tubes only scales its loss.
        self.is_endless = sweep.values_of("bundle.sides") <= {None, "periodic"}
        # Sorted by these keys in turn, the geometries of a task mostly share their tube and their row count.
        shaping = [key.name for key in (*TUBE_KEYS, *BUNDLE_KEYS)]
        if self.is_endless:
            shaping.remove("bundle.tubes_per_row")
        self._geometry_keys = [key for key in shaping if key in sweep.keys]
        self._condition_keys = [key for key in sweep.keys if key not in shaping]
        self._groups = [_Groups(axis, shaping) for axis in sweep.axes]
        self._order = sorted(range(len(sweep.axes)), key=lambda axis: self._groups[axis].rank)
        self.geometry_count = math.prod(len(groups.sizes) for groups in self._groups)

    def tasks(self, limits: Limits) -> Iterator[Task]:
        first = 0
        while first < self.geometry_count:
            groups = self._groups_of(np.arange(first, min(first + limits.geometries, self.geometry_count)))
            sizes = np.prod([axis.sizes[group] for axis, group in zip(self._groups, groups, strict=True)], 0)
            ends = np.cumsum(sizes)
            count = max(int(np.searchsorted(ends, limits.points, side="right")), 1)
            for start in range(0, ends[count - 1], limits.points_of_a_geometry):
                places = np.arange(start, min(start + limits.points_of_a_geometry, ends[count - 1]))
                geometry = np.searchsorted(ends, places, side="right")
                yield self._task(
                    self._entries(groups[:, geometry], places - (ends - sizes)[geometry]), geometry
                )
            first += count

    def _groups_of(self, geometries: Ints) -> Ints:
        """Each geometry's group on each axis."""
        groups = np.empty((len(self._groups), len(geometries)), dtype=np.int64)
        groups[self._order] = np.unravel_index(geometries, [len(self._groups[i].sizes) for i in self._order])
        return groups

    def _entries(self, groups: Ints, places: Ints) -> list[Ints]:
        """The entry on each axis of points that are known by their places within their geometries."""
        entries = []
        for axis, group in zip(reversed(self._groups), groups[::-1], strict=True):
            places, member = np.divmod(places, axis.sizes[group])
            entries.append(axis.entries[axis.starts[group] + member])
        return entries[::-1]

    def _task(self, entries: list[Ints], geometry: Ints) -> Task:
        shape = self._sweep.shape
        points = np.ravel_multi_index(entries, shape)
        conditions = [axis.condition[entry] for axis, entry in zip(self._groups, entries, strict=True)]
        return Task(
            self._sweep.base,
            points,
            self._choices(self._geometry_keys, points, geometry),
            self._choices(self._condition_keys, points, np.ravel_multi_index(conditions, shape)),
            self._sweep.faults_at(points),
        )

    def _choices(self, keys: list[str], points: Ints, codes: Ints) -> Choices:
        _, firsts, of_point = np.unique(codes, return_index=True, return_inverse=True)
        columns = self._sweep.at(points[firsts])
        return Choices(keys, list(zip(*(columns[key] for key in keys), strict=True)) or [()], of_point)


def _codes(axis: Axis, keys: list[str]) -> Ints:
    """Number an axis's entries from 0, alike where they agree in `keys`, and sorted by those in turn."""
    codes = np.zeros(len(axis), dtype=np.int64)
    for key in keys:
        seen: dict[Any, int] = {}
        own = np.array([seen.setdefault(value, len(seen)) for value in axis.values[key]])
        codes = np.unique(codes * len(seen) + own, return_inverse=True)[1]
    return codes
