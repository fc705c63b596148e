"""Exchange areas among labelled nodes, and the one way to count their reflections."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from radzone.constants import Floats
from radzone.exchange.reflections import Reflections, Reflectors, choose_reflections

# By label, with a last axis over its nodes. One value on that axis, or a plain number, serves them all.
Emissivities = Mapping[str, ArrayLike]


@dataclass(frozen=True, eq=False)
class Exchange:
    """Exchange areas in m² for a metre of length. Entry (i, j) is what j receives of i's black emission.

    `nodes` gives each label's number of nodes, in order. A node has one emissivity. It is also one zone, with
    one radiosity, unless `zones` gives the number of zones in each node. `areas` are among the zones, and
    each row adds up to its zone's area. They may have leading axes, or be one sparse matrix.

    >>> plates = Exchange({"hot": 1, "cold": 1}, np.array([[0.0, 1.0], [1.0, 0.0]]))
    >>> plates.total({"hot": 0.5, "cold": 0.25}).between("hot", "cold").round(12)  # 1 / (1/ε₁ + 1/ε₂ − 1)
    array([[0.2]])
    """

    nodes: Mapping[str, int]
    areas: Any
    zones: Sequence[int] | None = None
    _reflections: dict[object, Reflections] = field(default_factory=dict, init=False, repr=False)

    def place(self, label: str) -> slice:
        start = 0
        for name, count in self.nodes.items():
            if name == label:
                return slice(start, start + count)
            start += count
        raise KeyError(label)

    def between(self, sender: str, receiver: str) -> Floats:
        areas: Floats = self._among_nodes[..., self.place(sender), self.place(receiver)]
        return areas

    def outward(self, label: str) -> Floats:
        """The exchange area of all of a label's nodes with all the others."""
        own = self.place(label)
        sent = self._among_nodes[..., own, :]
        areas: Floats = sent[..., : own.start].sum(axis=(-1, -2)) + sent[..., own.stop :].sum(axis=(-1, -2))
        return areas

    def total(self, emissivities: Emissivities) -> "Exchange":
        """The total exchange areas among the nodes, with all reflections. Labels not named stay as they are.

        The leading axes of the emissivities broadcast against those of the areas.
        """
        return Exchange(self.nodes, self._total(emissivities, slice(None)))

    def total_from(self, sender: str, emissivities: Emissivities) -> Floats:
        """One label's rows of `total`, for far less work."""
        return self._total(emissivities, self.place(sender))

    def merged(self, nodes: Mapping[str, int], into: Mapping[str, str]) -> "Exchange":
        """Among other `nodes`. A label goes `into` another, or else stays; one not in `nodes` is left out."""
        result = Exchange(nodes, None)
        merge = np.zeros((sum(self.nodes.values()), sum(nodes.values())))
        for label, count in self.nodes.items():
            if (target := into.get(label, label)) in nodes:
                # Unless the two have as many nodes, all are pooled and shared out equally.
                shares = np.eye(count) if nodes[target] == count else 1 / nodes[target]
                merge[self.place(label), result.place(target)] = shares
        return result.with_areas(merge.T @ self._among_nodes @ merge)

    def with_areas(self, areas: Any) -> "Exchange":
        return Exchange(self.nodes, areas, self.zones)

    def __getitem__(self, leading: Any) -> "Exchange":
        return self.with_areas(self.areas[leading])

    @cached_property
    def _membership(self) -> Floats | None:
        return None if self.zones is None else np.repeat(np.eye(len(self.zones)), self.zones, axis=0)

    @cached_property
    def _to_nodes(self) -> Any:
        return self.areas if self._membership is None else self.areas @ self._membership

    @cached_property
    def _among_nodes(self) -> Any:
        return self.areas if self._membership is None else self._membership.T @ self._to_nodes

    def _total(self, emissivities: Emissivities, senders: slice) -> Floats:
        given = {label: np.atleast_1d(values) for label, values in emissivities.items()}
        leading = np.broadcast_shapes(*(values.shape[:-1] for values in given.values()))
        emissivity = np.ones((*leading, sum(self.nodes.values())))
        for label, values in given.items():
            emissivity[..., self.place(label)] = values
        places = list(map(self.place, given))
        grey = slice(min(place.start for place in places), max(place.stop for place in places))
        is_uniform = [values.shape[-1] for values in given.values()] == [1]
        if (asked := (grey.start, grey.stop, is_uniform)) not in self._reflections:
            self._reflections[asked] = choose_reflections(self._reflectors(grey), is_uniform)
        by_zone = emissivity[..., grey]
        if self.zones is not None and not is_uniform:
            by_zone = np.repeat(by_zone, self.zones[grey], axis=-1)
        reflected = self._reflections[asked].summed(by_zone[..., :1] if is_uniform else by_zone, senders)
        arriving = self._among_nodes[..., senders, :] + reflected
        total: Floats = arriving * emissivity[..., senders, None] * emissivity[..., None, :]
        return total

    def _reflectors(self, nodes: slice) -> Reflectors:
        if self.zones is None:
            return Reflectors(
                self.areas[..., nodes, nodes], self.areas[..., nodes], self.areas[..., nodes, :]
            )
        zones = slice(sum(self.zones[: nodes.start]), sum(self.zones[: nodes.stop]))
        among = (
            self.areas[..., zones, zones] if isinstance(self.areas, np.ndarray) else self.areas[zones, zones]
        )
        outward = self._to_nodes[..., zones, :]
        return Reflectors(among, outward.swapaxes(-1, -2), outward)
