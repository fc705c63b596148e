"""Three ways to sum the series of reflections, of which `Exchange.total` takes the one that fits.

The reflecting zones have areas A, reflectivities ρ and exchange areas G among themselves. With S their
exchange areas with the nodes, what node a sends to node b by way of them is Sₐᵀ ρ (A − Gρ)⁻¹ S_b.
"""

from typing import Any, NamedTuple, Protocol

import numpy as np

from radzone.constants import Floats
from radzone.notices import CalculationError

_RESIDUAL = 1e-9
_MOST_ITERATIONS = 20_000


class Reflectors(NamedTuple):
    """Exchange areas among the reflecting zones, from each node to them, and from them to each node."""

    among: Any
    inward: Floats
    outward: Floats

    @property
    def areas(self) -> Floats:
        areas: Floats = self.outward.sum(axis=-1)
        return areas


class Reflections(Protocol):
    def summed(self, emissivity: Floats, senders: slice) -> Floats:
        """What each sender sends to each node, given the emissivity of each zone or one for all."""


def choose_reflections(zones: Reflectors, is_uniform: bool) -> Reflections:
    if not isinstance(zones.among, np.ndarray):
        return _ByIteration(zones)
    return _ByModes.of(zones) if is_uniform else _ByElimination(zones)


class _ByModes(NamedTuple):
    """Where all zones have one emissivity, one eigendecomposition gives the inverse for every value of it."""

    eigenvalues: Floats
    inward: Floats
    outward: Floats

    @classmethod
    def of(cls, zones: Reflectors) -> "_ByModes":
        scale = 1 / np.sqrt(zones.areas)[..., None]
        eigenvalues, shapes = np.linalg.eigh(zones.among * scale * scale.swapaxes(-1, -2))
        shapes = shapes * scale
        return cls(eigenvalues, zones.inward @ shapes, shapes.swapaxes(-1, -2) @ zones.outward)

    def summed(self, emissivity: Floats, senders: slice) -> Floats:
        lost = (1 - self.eigenvalues) + emissivity * self.eigenvalues
        # A sealed cavity of perfect mirrors loses nothing, and nothing reaches it either.
        gain = (1 - emissivity) / np.where(lost > 0, lost, np.inf)
        reflected: Floats = (self.inward[..., senders, :] * gain[..., None, :]) @ self.outward
        return reflected


class _ByElimination(NamedTuple):
    zones: Reflectors

    def summed(self, emissivity: Floats, senders: slice) -> Floats:
        among, inward, outward = self.zones
        # A sealed cavity of perfect mirrors would make the system singular, so they absorb one part in 1e15.
        reflectivity = np.minimum(1 - emissivity, 1 - 1e-15)[..., None, :]
        system, diagonal = among * -reflectivity, np.arange(among.shape[-1])
        system[..., diagonal, diagonal] += self.zones.areas
        reflected: Floats = (inward[..., senders, :] * reflectivity) @ np.linalg.solve(system, outward)
        return reflected


class _ByIteration(NamedTuple):
    """For a sparse matrix: conjugate gradients, on all nodes at once so that each step reads it once."""

    zones: Reflectors

    def summed(self, emissivity: Floats, senders: slice) -> Floats:
        found = np.array([self._summed(each) for each in emissivity.reshape(-1, emissivity.shape[-1])])
        return found.reshape(*emissivity.shape[:-1], *found.shape[1:])[..., senders, :]

    def _summed(self, emissivity: Floats) -> Floats:
        scale = np.sqrt((1 - emissivity) / self.zones.areas)[:, None]
        sources = self.zones.outward * scale
        solution, residual, direction = np.zeros_like(sources), sources.copy(), sources.copy()
        size = np.sum(residual**2, axis=0)
        goal = _RESIDUAL**2 * size
        for _ in range(_MOST_ITERATIONS):
            active = size > goal
            if not active.any():
                return np.asarray(sources.T @ solution)
            image = direction - scale * (self.zones.among @ (scale * direction))
            step = size / np.where(active, np.sum(direction * image, axis=0), np.inf)
            solution += step * direction
            residual -= step * image
            previous, size = size, np.sum(residual**2, axis=0)
            direction = residual + size / np.where(active, previous, np.inf) * direction
        raise CalculationError("the radiosities of the bundle's zones did not converge")
