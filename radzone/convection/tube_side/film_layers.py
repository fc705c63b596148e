"""Flow and heat transfer across a falling film, in wall units, integrated layer by layer."""

from functools import cache
from typing import NamedTuple

import numpy as np

from radzone.constants import Floats

_SUBLAYER_TOP, _BUFFER_TOP = 5.0, 30.0
_DAMPED_PR = 0.9


class Section(NamedTuple):
    """Films in wall units, one to each element of the arrays.

    The eddy viscosity is the smaller of Kármán's and `damping` × (δ⁺ − y⁺)². The shear falls linearly from
    the wall to the surface, by the share `shear_drop`.
    """

    thickness: Floats
    shear_drop: Floats
    damping: Floats | None  # None leaves Kármán's profile undamped up to the surface


class _Points(NamedTuple):
    """Quadrature points across the films, by point and film."""

    depth: Floats  # below the surface
    weight: Floats
    eddy_viscosity: Floats
    eddy_diffusivity: Floats


def film_reynolds(section: Section) -> Floats:
    """4 ∫ u⁺ dy⁺, which by parts is 4 ∫ (δ⁺ − y⁺) du⁺."""
    points = _points(section)
    shear = 1 - section.shear_drop * (1 - points.depth / section.thickness)
    return np.asarray(4 * np.sum(points.weight * points.depth * shear / (1 + points.eddy_viscosity), axis=0))


def surface_temperature(section: Section, pr: Floats) -> Floats:
    """T⁺ at the surface, for a heat flux that crosses the whole film."""
    points = _points(section)
    return np.asarray(np.sum(points.weight / (1 / pr + points.eddy_diffusivity), axis=0))


def _points(section: Section) -> _Points:
    """No rule spans a kink: the sublayer, the buffer, the core and the damped layer each have their own."""
    nodes, weights = _graded_rule()
    thickness, damped = section.thickness, _damped_depth(section)
    top = thickness - damped
    layers = []
    for bottom, ceiling, slope in (
        (0.0, _SUBLAYER_TOP, 0.0),
        (_SUBLAYER_TOP, _BUFFER_TOP, 1 / 5),
        (_BUFFER_TOP, np.inf, 1 / 2.5),
    ):
        span = np.clip(top, bottom, ceiling) - bottom
        height = bottom + span * nodes
        eddy = np.maximum(slope * height - 1, 0.0)
        layers.append((thickness - height, span * weights, eddy, eddy))
    if section.damping is not None:
        eddy = section.damping * (damped * nodes) ** 2
        layers.append((damped * nodes, damped * weights, eddy, eddy / _DAMPED_PR))
    return _Points(*(np.concatenate(parts) for parts in zip(*layers, strict=True)))


def _damped_depth(section: Section) -> Floats:
    """How far below the surface the damped eddy viscosity meets Kármán's, which steps up at y⁺ = 30."""
    thickness, damping = section.thickness, section.damping
    if damping is None:
        return np.zeros_like(thickness)

    def meeting(slope: float) -> Floats:
        at_surface = np.maximum(slope * thickness - 1, 0.0)
        return np.asarray(2 * at_surface / (slope + np.sqrt(slope**2 + 4 * damping * at_surface)))

    return np.clip(thickness - _BUFFER_TOP, meeting(1 / 5), meeting(1 / 2.5))


@cache
def _graded_rule() -> tuple[Floats, Floats]:
    """Gauss panels on (0, 1) that shrink towards 0, where a layer's resistance peaks."""
    nodes, weights = np.polynomial.legendre.leggauss(10)
    edges = np.append(0.0, 4.0 ** np.arange(-11, 1))
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (nodes + 1)).reshape(-1, 1), (half * weights).reshape(-1, 1)
